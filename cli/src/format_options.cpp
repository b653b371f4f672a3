#include "cli/src/format_options.hpp"

#include <charconv>

#include <fmt/format.h>

#include "base/compression/internal/compression.hpp"
#include "base/internal/input_buffer.hpp"
#include "base/internal/messages.hpp"
#include "sources/internal/type_rules.hpp"
#include "sqlxml/base/file.hpp"
#include "sqlxml/clr/udt_layout.hpp"

namespace sqlxml::cli {
namespace {

Choices<Format> format_choices() {
  return {{"xml", Format::xml}, {"binxml", Format::binxml}, {"nbfx", Format::nbfx}};
}

Option limit_option(const std::string& name, std::string_view what, std::size_t& target) {
  const auto take = [name, &target](const std::string& value) {
    const auto [end, problem] = std::from_chars(value.data(), value.data() + value.size(), target);
    if (problem == std::errc() && end == value.data() + value.size()) return;
    throw Error::usage(fmt::format("{} takes a whole number, not {}", name, quote_value(value)));
  };
  return {name, "N", fmt::format("{} (default: {})", what, target), Option::Arity::one, take};
}

NbfxDictionary load_dictionary(const std::string& name) {
  if (name == "nbfs") return NbfxDictionary::nbfs();
  InputFile file(name);
  return NbfxDictionary::read(file);
}

}  // namespace

void blame_option(std::string_view option, const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    throw Error::usage(fmt::format("{}: {}", option,
                                   to_string({error.diagnostic().message, {}, error.diagnostic().position})));
  }
}

SqlType parse_type(std::string_view text) {
  const TypeDeclaration parts = TypeDeclaration::parse(text);
  return parts.name == "UDT" ? UdtLayout::parse(parts.arguments).sql_type() : SqlType::parse(text);
}

Option quiet_option(bool& target) {
  return flag("-q,--quiet", "Print only errors: no progress, warnings or summary",
              [&target] { target = true; });
}

Option binary_option(std::string help, BinaryEncoding& target) {
  return choice<BinaryEncoding>("--binary", std::move(help),
                                {{"base64", BinaryEncoding::base64}, {"hex", BinaryEncoding::hex}}, target);
}

Option output_option(std::string& target) {
  return single("-o,--output", "FILE",
                "Write to this file, completely or not at all (default: standard output)", target);
}

Option format_option(std::string name, std::optional<Format>& target) {
  return choice(std::move(name), "The output's format (default: from the extension of -o, else xml)",
                format_choices(), target);
}

std::vector<Option> binxml_options(OutputOptions& target) {
  return {choice<BinXmlVersion>("--binxml-version",
                                "The version to write; 1 is for readers older than SQL Server 2008",
                                {{"2", BinXmlVersion::v2}, {"1", BinXmlVersion::v1}}, target.binxml_version),
          choice<BinXmlText>("--binxml-text", "How strings are stored; utf8 makes smaller files",
                             {{"utf16", BinXmlText::utf16}, {"utf8", BinXmlText::utf8}}, target.binxml_text)};
}

std::vector<Option> nbfx_options(const std::vector<NbfxOptions*>& targets, std::string* file) {
  const auto take_dictionary = [targets, file](const std::string& name) {
    if (file != nullptr && name != "nbfs") *file = name;
    const auto dictionary = std::make_shared<const NbfxDictionary>(load_dictionary(name));
    for (NbfxOptions* target : targets) target->dictionary = dictionary;
  };
  const auto start_sessions = [targets] {
    for (NbfxOptions* target : targets) target->session = std::make_shared<NbfxDictionary>();
  };
  return {{"--dictionary", "nbfs|FILE", "Use WCF's SOAP dictionary, or a file of id<TAB>string lines",
           Option::Arity::one, take_dictionary},
          flag("--session", "Each message starts with an MC-NBFSE string table, which later ones also use",
               start_sessions)};
}

Option template_option(std::string help, std::optional<ShapeTemplate>& target) {
  return {"--shape", "FILE", std::move(help), Option::Arity::one, [&target](const std::string& path) {
            constexpr std::size_t max_template_bytes = std::size_t{64} << 20U;
            InputFile file(path);
            DecompressingSource plain(file);
            InputBuffer bytes(plain);
            target = {std::string(bytes.peek(max_template_bytes)), file.name()};
            if (target->text.size() == max_template_bytes)
              throw Error("a template must be smaller than 64 MiB", {}, {.file = file.name()});
          }};
}

std::vector<Option> input_options(InputOptions& target) {
  return {
      choice("--from", "The input's format (default: detected from its content)", format_choices(),
             target.format),
      limit_option("--max-depth", "The limit on nesting", target.limits.max_depth),
      limit_option("--max-name-bytes", "The limit on the size of the name tables",
                   target.limits.max_name_bytes),
      limit_option("--max-value-bytes", "The limit on the size of one value", target.limits.max_value_bytes)};
}

}  // namespace sqlxml::cli
