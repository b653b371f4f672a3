#include "sqlxml/engine/documents.hpp"

#include "base/src/ascii.hpp"
#include "base/src/input_buffer.hpp"
#include "binxml/src/tokens.hpp"
#include "engine/src/writing.hpp"
#include "sqlxml/schema/validator.hpp"
#include "sqlxml/xml/text.hpp"

namespace sqlxml {
namespace {

/// Whether the first character that is not white space or a byte-order mark is '<', in any Unicode encoding.
bool looks_like_text_xml(std::string_view start) {
  using namespace std::string_view_literals;
  const std::size_t first = start.find_first_not_of(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv);
  return first == std::string_view::npos || start[first] == '<';
}

Format detect_format(InputBuffer& input) {
  const std::string_view start = input.peek(256);
  if (start.starts_with(binxml::signature.front())) return Format::binxml;
  if (looks_like_text_xml(start)) return Format::xml;
  throw Error("this is neither text XML nor MS-BINXML", {}, {.file = input.name(), .byte_offset = 0});
}

std::unique_ptr<XmlReader> make_reader(Format format, ByteSource& input) {
  return format == Format::binxml ? make_binxml_reader(input) : make_text_reader(input);
}

}  // namespace

void write_whole(Sink& sink, const OutputOptions& options, Version1Dates dates,
                 const std::function<void(XmlWriter&)>& produce) {
  const std::unique_ptr<XmlWriter> writer = options.format == Format::binxml
                                                ? make_binxml_writer(sink, {options.binxml_version, dates})
                                                : make_text_writer(sink);
  try {
    produce(*writer);
    writer->finish();
  } catch (...) {
    writer->abandon();
    throw;
  }
}

std::optional<Format> format_of_path(const std::filesystem::path& path) {
  const std::string ending = to_upper(path.extension().string());
  if (ending == ".XML") return Format::xml;
  if (ending == ".BINXML") return Format::binxml;
  return std::nullopt;
}

void convert(ByteSource& input, Sink& output, const OutputOptions& options) {
  InputBuffer buffered(input);
  if (buffered.peek(1).empty())
    throw Error("the input is empty", {}, {.file = input.name(), .byte_offset = 0});
  const std::unique_ptr<XmlReader> reader = make_reader(detect_format(buffered), buffered);
  write_whole(output, options, Version1Dates::same_text,
              [&](XmlWriter& writer) { reader->read_all(writer); });
}

std::uint64_t validate(ByteSource& document, ByteSource& xsd, const DiagnosticHandler& on_error) {
  Validator validator(xsd);
  InputBuffer buffered(document);
  const Format format = detect_format(buffered);
  if (format == Format::xml) return validator.validate(buffered, on_error);
  return validator.validate(*make_reader(format, buffered), on_error);
}

}  // namespace sqlxml
