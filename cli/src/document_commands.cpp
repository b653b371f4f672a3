#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/format_options.hpp"
#include "sqlxml/base/file.hpp"
#include "sqlxml/engine/file_jobs.hpp"

namespace sqlxml::cli {
namespace {

Option document_argument(std::string& target) {
  return required(single("FILE", "", "A document in any format, or - for standard input", target));
}

}  // namespace

Command validate_command() {
  struct Arguments {
    std::string document;
    std::string xsd;
  };
  const auto arguments = std::make_shared<Arguments>();
  const auto run = [arguments] {
    if (arguments->document == "-" && arguments->xsd == "-")
      throw Error::usage("only one input can be standard input");
    InputFile document(arguments->document);
    InputFile xsd(arguments->xsd);
    return validate(document, xsd, print_error) == 0 ? ExitStatus::done : ExitStatus::failed;
  };
  return {"validate",
          "Check a document against an XSD; silent if it is valid",
          {"sqlxml validate shop.binxml --xsd shop.xsd"},
          {document_argument(arguments->document),
           required(single("--xsd", "FILE", "The XSD (required)", arguments->xsd))},
          run};
}

Command convert_command() {
  struct Arguments {
    std::string input;
    std::string output = "-";
    std::optional<Format> format;
    OutputOptions options;
  };
  const auto arguments = std::make_shared<Arguments>();
  const auto run = [arguments] {
    arguments->options.format = output_format(arguments->format, arguments->output);
    convert_file(arguments->input, arguments->output, arguments->options);
    return ExitStatus::done;
  };
  return {"convert",
          "Write a document in another format",
          {"sqlxml convert shop.binxml | head", "sqlxml convert shop.xml -o shop.binxml"},
          {document_argument(arguments->input), format_option("--to", arguments->format),
           output_option(arguments->output), binxml_version_option(arguments->options.binxml_version)},
          run};
}

}  // namespace sqlxml::cli
