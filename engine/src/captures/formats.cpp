#include "engine/src/captures/formats.hpp"

#include <algorithm>

#include "binxml/internal/reader.hpp"
#include "engine/src/captures/foreign_input.hpp"
#include "nbfx/internal/reader.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/text_input.hpp"

namespace sqlxml::captures {
namespace {

/// A message of an MC-NBFX session starts with a length, which may look like text. So this also looks for a
/// control character in the sample, which text XML cannot have.
bool looks_like_session_message(std::string_view start) {
  const bool is_binxml = binxml::starts_with_header(start);
  const bool is_utf16 = start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
  const auto is_control = [](char c) { return octet(c) < ' ' && !is_space(c); };
  return !is_binxml && !is_utf16 && (!looks_like_text_xml(start) || std::ranges::any_of(start, is_control));
}

std::optional<Format> likely_format(std::string_view start, const InputOptions& options) {
  if (start.empty()) return Format::xml;
  if (options.nbfx.session && looks_like_session_message(start)) return Format::nbfx;
  if (binxml::may_start_document(start)) return Format::binxml;
  if (looks_like_text_xml(start)) return Format::xml;
  if (nbfx::may_start_document(start)) return Format::nbfx;
  return std::nullopt;
}

std::string refusal_of(const std::optional<ForeignInput>& kind) {
  constexpr std::string_view not_ours = "not text XML, MS-BINXML or MC-NBFX";
  if (!kind) {
    return fmt::format(
        "this is {}; --from names the format, and a message with a string table needs --session", not_ours);
  }
  return fmt::format("this is {}, {}{}{}", kind->name, not_ours, kind->advice.empty() ? "" : "; ",
                     kind->advice);
}

}  // namespace

Format detect_format(Layers& input, const InputOptions& options) {
  if (options.format) return *options.format;
  const Sample start = input.sample();
  const std::optional<Format> format = likely_format(start.bytes.substr(0, short_sample_bytes), options);
  if (format && format != Format::nbfx) return *format;
  const std::optional<ForeignInput> foreign = identify_foreign_input(start.bytes);
  if (format && (!foreign || reads_as_nbfx(start, options))) return *format;
  // If a layer has failed within the sample, its error is the likelier cause, and this throws it.
  input.bytes().peek(short_sample_bytes);
  throw Error(refusal_of(foreign), {}, {.file = input.bytes().name(), .byte_offset = 0});
}

std::unique_ptr<XmlReader> make_format_reader(Format format, ByteSource& source, const InputOptions& options,
                                              const TokenTrace& trace, ControlReferences controls) {
  switch (format) {
    case Format::xml: return make_text_reader(source, options.limits, {.control_references = controls});
    case Format::binxml: return binxml::make_reader(source, options.limits, trace);
    case Format::nbfx:
      return nbfx::make_reader(source, options.nbfx, options.limits, options.on_warning, trace);
  }
  throw Error::usage("there is no such format");
}

}  // namespace sqlxml::captures
