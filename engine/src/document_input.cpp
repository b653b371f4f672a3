#include "engine/src/document_input.hpp"

#include <algorithm>

#include "binxml/internal/reader.hpp"
#include "engine/src/clr_values.hpp"
#include "nbfx/internal/reader.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/text_input.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t sample_bytes = 256;

/// A message of an MC-NBFX session starts with a length, which may look like text. So this also looks for a
/// control character in the sample, which text XML cannot have.
bool looks_like_session_message(std::string_view start) {
  const bool is_binxml = binxml::starts_with_header(start);
  const bool is_utf16 = start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
  const auto is_control = [](char c) { return octet(c) < ' ' && !is_space(c); };
  return !is_binxml && !is_utf16 && (!looks_like_text_xml(start) || std::ranges::any_of(start, is_control));
}

Format detect_format(InputBuffer& input, const InputOptions& options) {
  const std::string_view start = input.peek(sample_bytes);
  if (start.empty()) return Format::xml;
  if (options.nbfx.session && looks_like_session_message(start)) return Format::nbfx;
  if (binxml::may_start_document(start)) return Format::binxml;
  if (looks_like_text_xml(start)) return Format::xml;
  if (nbfx::may_start_document(start)) return Format::nbfx;
  throw Error(
      "this is not text XML, MS-BINXML or MC-NBFX; --from names the format, and a message with a string "
      "table needs --session",
      {}, {.file = input.name(), .byte_offset = 0});
}

}  // namespace

DocumentInput::DocumentInput(ByteSource& source, const InputOptions& options)
    : options_(options), plain_(source), raw_(plain_) {
  // With --from xml, hex is decoded only after 0x, since a fragment of text XML may itself be all hex digits.
  const std::string_view start = raw_.peek(sample_bytes);
  const bool may_be_hex = options.format != Format::xml || trim_left(start).starts_with("0x");
  if (may_be_hex && HexSource::matches(start)) decoded_.emplace(hex_.emplace(raw_));
  format_ = options.format ? *options.format : detect_format(bytes(), options);
}

void DocumentInput::copy_to(XmlHandler& handler) {
  const std::unique_ptr<XmlHandler> filter =
      options_.udt_type ? decode_udt_values(handler, *options_.udt_type) : nullptr;
  make_reader()->read_all(filter ? *filter : handler);
}

std::unique_ptr<XmlReader> DocumentInput::make_reader() {
  // Empty input is refused unless the format was given, since it usually comes from a failed command in a
  // pipe.
  if (!options_.format && bytes().peek(1).empty())
    throw Error("the input is empty", {}, {.file = raw_.name(), .byte_offset = 0});
  return make_reader(bytes(), {});
}

std::unique_ptr<XmlReader> DocumentInput::make_reader(ByteSource& source, const TokenTrace& trace) const {
  switch (format_) {
    case Format::xml: return make_text_reader(source, options_.limits);
    case Format::binxml: return binxml::make_reader(source, options_.limits, trace);
    case Format::nbfx:
      return nbfx::make_reader(source, options_.nbfx, options_.limits, options_.on_warning, trace);
  }
  throw Error::usage("there is no such format");
}

}  // namespace sqlxml
