#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/format_options.hpp"
#include "cli/src/progress_line.hpp"
#include "sqlxml/engine/file_jobs.hpp"

namespace sqlxml::cli {
namespace {

struct ImportArguments {
  std::vector<std::string> documents;
  std::optional<std::filesystem::path> xsd;
  std::string target;
  bool is_quiet = false;
  ImportOptions options;
};

ExitStatus run_import(const ImportArguments& arguments) {
  ProgressLine progress;
  ImportOptions options = arguments.options;
  if (!arguments.is_quiet) progress.attach(options, arguments.target);
  options.input.on_warning = options.on_warning;
  import_files({{arguments.documents.begin(), arguments.documents.end()}, arguments.xsd}, arguments.target,
               options);
  return ExitStatus::done;
}

}  // namespace

Command import_command() {
  const auto arguments = std::make_shared<ImportArguments>();
  ImportOptions& options = arguments->options;
  Command command{
      "import",
      "Load documents into SQLite or PostgreSQL, all or nothing",
      {"sqlxml import shop.binxml --xsd shop.xsd --into copy.sqlite",
       "sqlxml import shop.xml --xsd shop.xsd --into postgresql://ann@localhost/shop --schema public",
       "sqlxml import orders.xml --into shop.sqlite --if-exists append",
       "sqlxml import shop.nbfx --xsd shop.xsd --into - > shop.sql"},
      {required(repeated("FILE", "", document_help, arguments->documents)),
       single("--xsd", "FILE",
              "The XSD; with --if-exists append, the existing tables can supply the types instead",
              arguments->xsd),
       template_option("A template that says where the rows are, instead of an XSD; needs --if-exists append",
                       options.shape),
       required(single("--into", "TARGET",
                       "An SQLite file, postgresql://..., or - for an SQL script (required)",
                       arguments->target)),
       choice<IfExists>(
           "--if-exists", "What to do if the target already has a table (default: fail)",
           {{"fail", IfExists::fail}, {"append", IfExists::append}, {"replace", IfExists::replace}},
           options.if_exists),
       single("--schema", "NAME", "Put every table and type into this schema", options.schema),
       single("--table", "NAME", "Import a document of one table under this name", options.table),
       binary_option("How binary strings are encoded, if there is no XSD", options.binary),
       quiet_option(arguments->is_quiet)},
      [arguments] { return run_import(*arguments); }};
  add_group(command, "Input", input_options(options.input));
  add_group(command, "MC-NBFX", nbfx_options({&options.input.nbfx}));
  return command;
}

}  // namespace sqlxml::cli
