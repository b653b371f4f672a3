#include <algorithm>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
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

void print_summary(const ImportSummary& summary) {
  const auto has_other_schema = [&](const ImportedTable& table) {
    return table.name.schema != summary.loaded.front().name.schema;
  };
  const bool needs_schemas = std::ranges::any_of(summary.loaded, has_other_schema);
  for (const ImportedTable& table : summary.loaded) {
    const std::string name = (needs_schemas ? table.name.schema + "." : "") + table.name.local;
    const std::string parents =
        table.parents.empty() ? "" : fmt::format(", in {}", fmt::join(table.parents, " or "));
    print_message(
        printable(fmt::format("{}: {} {}{}", name, table.rows, table.rows == 1 ? "row" : "rows", parents)) +
        "\n");
  }
}

ImportSummary load(const ImportArguments& arguments) {
  ProgressLine progress;
  ImportOptions options = arguments.options;
  if (!arguments.is_quiet) progress.attach(options, arguments.target);
  options.input.on_warning = options.on_warning;
  return import_files({{arguments.documents.begin(), arguments.documents.end()}, arguments.xsd},
                      arguments.target, options);
}

ExitStatus run_import(const ImportArguments& arguments) {
  const ImportSummary summary = load(arguments);
  if (!arguments.is_quiet) print_summary(summary);
  return ExitStatus::done;
}

}  // namespace

Command import_command() {
  const auto arguments = std::make_shared<ImportArguments>();
  ImportOptions& options = arguments->options;
  Command command{
      "import",
      "Load documents into SQLite, PostgreSQL or MySQL, all or nothing",
      {"sqlxml import shop.xml --into tables.sqlite",
       "sqlxml import shop.binxml --xsd shop.xsd --into copy.sqlite",
       "sqlxml import shop.xml --xsd shop.xsd --into postgresql://ann@localhost/shop --schema public",
       "sqlxml import shop.xml --xsd shop.xsd --into mysql://ann@localhost/shop",
       "sqlxml import orders.xml --into shop.sqlite --if-exists append",
       "sqlxml import shop.nbfx --xsd shop.xsd --into - > shop.sql"},
      {required(repeated("FILE", "", document_help, arguments->documents)),
       single("--xsd", "FILE", "An XSD that decides the tables and their types (default: infer them)",
              arguments->xsd),
       template_option("A template that says where the rows are, as `sqlxml shape FILE` writes one",
                       options.shape),
       required(single("--into", "TARGET",
                       "An SQLite file, postgresql://..., mysql://..., or - for an SQL script (required)",
                       arguments->target)),
       choice<IfExists>(
           "--if-exists", "What to do if the target already has a table (default: fail)",
           {{"fail", IfExists::fail}, {"append", IfExists::append}, {"replace", IfExists::replace}},
           options.if_exists),
       single("--schema", "NAME", "Put every table and type into this schema", options.schema),
       single("--table", "NAME", "Import a document of one table under this name", options.table),
       binary_option("How binary strings are encoded, for existing tables without an XSD", options.binary),
       quiet_option(arguments->is_quiet)},
      [arguments] { return run_import(*arguments); }};
  add_group(command, "Input", input_options(options.input));
  add_group(command, "MC-NBFX", nbfx_options({&options.input.nbfx}));
  return command;
}

}  // namespace sqlxml::cli
