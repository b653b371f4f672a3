// The commands `validate`, `inspect` and `convert`.

#include "base/internal/paths.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/format_options.hpp"
#include "cli/src/tds_commands.hpp"
#include "sqlxml/base/file.hpp"
#include "sqlxml/engine/file_jobs.hpp"

namespace sqlxml::cli {
namespace {

struct DocumentArguments {
  std::string document;
  std::string xsd;
  bool is_tds = false;
  InputOptions options{.on_warning = print_warning};
};

Option udt_option(std::optional<SqlType>& target) {
  return {"--udt", "TYPE", "Decode SQL-UDT values as geometry, geography, hierarchyid or UDT(FIELDS)",
          Option::Arity::one,
          [&target](const std::string& text) { blame_option("--udt", [&] { target = parse_type(text); }); }};
}

Command with_input_options(Command command, DocumentArguments& arguments) {
  command.options.insert(command.options.begin(),
                         required(single("FILE", "", document_help, arguments.document)));
  add_group(command, "Input", input_options(arguments.options));
  add_group(command, "MC-NBFX", nbfx_options({&arguments.options.nbfx}));
  return command;
}

}  // namespace

Command validate_command() {
  const auto arguments = std::make_shared<DocumentArguments>();
  const auto run = [arguments] {
    if (arguments->document == "-" && arguments->xsd == "-")
      throw Error::usage("only one input can be standard input");
    InputFile document(arguments->document);
    InputFile xsd(arguments->xsd);
    return validate(document, xsd, print_error, arguments->options) == 0 ? ExitStatus::done
                                                                         : ExitStatus::failed;
  };
  return with_input_options({"validate",
                             "Check a document against an XSD, and print nothing if it is valid",
                             {"sqlxml validate shop.binxml --xsd shop.xsd"},
                             {required(single("--xsd", "FILE", "The XSD (required)", arguments->xsd))},
                             run},
                            *arguments);
}

Command inspect_command() {
  const auto arguments = std::make_shared<DocumentArguments>();
  const auto run = [arguments] {
    InputFile document(arguments->document);
    OutputFile listing("-");
    if (arguments->is_tds) {
      list_tds_stream(document, listing);
    } else {
      inspect(document, listing, arguments->options);
    }
    listing.commit();
    return ExitStatus::done;
  };
  return with_input_options(
      {"inspect",
       "List the offset, bytes and meaning of each token of binary XML",
       {"sqlxml inspect shop.binxml | head", "echo 0x400161990568656C6C6F | sqlxml inspect -"},
       {flag("--tds", "Read FILE as a captured stream of TDS 4.2",
             [arguments] { arguments->is_tds = true; })},
       run},
      *arguments);
}

Command convert_command() {
  struct Arguments {
    std::vector<std::string> inputs;
    std::string output = "-";
    std::string dictionary_file;
    std::optional<Format> format;
    OutputOptions options;
    InputOptions input_options{.on_warning = print_warning};
  };
  const auto arguments = std::make_shared<Arguments>();
  const auto run = [arguments] {
    refuse_to_overwrite(arguments->dictionary_file, arguments->output);
    arguments->options.format = output_format(arguments->format, arguments->output);
    const std::vector<std::filesystem::path> inputs(arguments->inputs.begin(), arguments->inputs.end());
    convert_files(inputs, arguments->output, arguments->options, arguments->input_options);
    return ExitStatus::done;
  };
  Command command{"convert",
                  "Write documents in another format",
                  {"sqlxml convert shop.binxml | head", "sqlxml convert shop.xml -o shop.nbfx",
                   "sqlxml convert --dictionary nbfs --session first.bin second.bin"},
                  {required(repeated("FILE", "", document_help, arguments->inputs)),
                   format_option("--to", arguments->format), output_option(arguments->output)},
                  run};
  add_group(command, "Input", input_options(arguments->input_options));
  add_group(command, "MS-BINXML", binxml_options(arguments->options));
  add_group(command, "MS-BINXML", {udt_option(arguments->input_options.udt_type)});
  add_group(
      command, "MC-NBFX",
      nbfx_options({&arguments->input_options.nbfx, &arguments->options.nbfx}, &arguments->dictionary_file));
  return command;
}

}  // namespace sqlxml::cli
