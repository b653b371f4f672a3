#include "xml/src/plain_syntax.hpp"

#include <array>
#include <charconv>
#include <utility>

#include "base/internal/ascii.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/markup_rules.hpp"

namespace sqlxml {
namespace {

bool take_spaces(std::string_view& text) {
  return !take_while(text, [](char c) { return is_space(c); }).empty();
}

std::string_view take_name(std::string_view& text) {
  return take_while(text, [](char c) { return octet(c) > ' ' && c != '=' && c != '/' && c != '>'; });
}

/// Consumes `text` through the first `end`, and returns what came before it. Without one, it consumes all.
std::optional<std::string_view> take_until(std::string_view& text, std::string_view end) {
  const std::size_t size = text.find(end);
  if (size == std::string_view::npos) {
    text = {};
    return std::nullopt;
  }
  const std::string_view before = text.substr(0, size);
  text.remove_prefix(size + end.size());
  return before;
}

std::optional<std::string_view> take_quoted(std::string_view& text) {
  if (take(text, '"')) return take_until(text, "\"");
  return take(text, '\'') ? take_until(text, "'") : std::nullopt;
}

/// Consumes CRLF, or else one byte. Returns a line feed for either kind of line end (XML 1.0, 2.11).
char take_byte_or_line_end(std::string_view& text) {
  const char c = text.front();
  text.remove_prefix(1);
  if (c != '\r') return c;
  take(text, '\n');
  return '\n';
}

/// Consumes `text` through the first `end`. What came before it is returned with line feeds as its line ends.
std::optional<Text> take_literal_text(std::string_view& text, std::string_view end, std::string& scratch) {
  std::optional<std::string_view> literal = take_until(text, end);
  if (!literal) return std::nullopt;
  if (!contains(*literal, "\r")) return Text::if_valid(*literal);
  scratch.clear();
  while (!literal->empty()) scratch += take_byte_or_line_end(*literal);
  return Text::if_valid(scratch);
}

/// Without a DTD, every attribute has the type CDATA, so only references and white space change (3.3.3).
std::optional<Text> take_attribute_value(std::string_view& text, Arena& decoded, std::string& scratch,
                                         ControlReferences controls) {
  if (text.starts_with('"')) {
    const Text plain = Text::plain_prefix_of(text.substr(1));
    if (std::string_view rest = text.substr(1 + plain.view().size()); take(rest, '"')) {
      text = rest;
      return plain;
    }
  }
  std::optional<std::string_view> raw = take_quoted(text);
  if (!raw) return std::nullopt;
  const std::string_view source = *raw;
  scratch.clear();
  while (!raw->empty()) {
    scratch += take_while(*raw, [](char c) { return c != '&' && c != '<' && octet(c) >= ' '; });
    if (raw->empty()) break;
    if (is_space(raw->front())) {
      take_byte_or_line_end(*raw);
      scratch += ' ';
    } else if (!take_reference(*raw, scratch, controls)) {
      return std::nullopt;
    }
  }
  return decoded_text(decoded.copy(scratch), source, controls);
}

/// Consumes spaces and `name="value"`, and returns the value. It consumes nothing if they are not there.
std::optional<std::string_view> take_declared(std::string_view& text, std::string_view name) {
  std::string_view rest = text;
  if (!take_spaces(rest) || !take(rest, name) || !take(rest, '=')) return std::nullopt;
  const std::optional<std::string_view> value = take_quoted(rest);
  if (value) text = rest;
  return value;
}

}  // namespace

bool is_plain_declaration(std::string_view text) {
  if (text.find_first_of("\r\n") != std::string_view::npos) return false;
  if (!take(text, "<?xml") || take_declared(text, "version") != "1.0") return false;
  if (!is_encoding_name(take_declared(text, "encoding").value_or("UTF-8"))) return false;
  const std::string_view standalone = take_declared(text, "standalone").value_or("no");
  return (standalone == "yes" || standalone == "no") && trim_left(text) == "?>";
}

std::optional<Text> decoded_text(std::string_view decoded, std::string_view source,
                                 ControlReferences controls) {
  const std::optional<Text> text = Text::if_valid(decoded);
  if (text || controls == ControlReferences::refused || !Text::if_valid(source)) return text;
  return Text::with_controls(decoded);
}

bool take_reference(std::string_view& text, std::string& out, ControlReferences controls) {
  constexpr std::array<std::pair<std::string_view, char>, 5> entities{
      {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}}};
  for (const auto& [reference, meaning] : entities) {
    if (!take(text, reference)) continue;
    out += meaning;
    return true;
  }
  std::string_view rest = text.substr(0, longest_reference_bytes);
  if (!take(rest, "&#")) return false;
  const int base = take(rest, 'x') ? 16 : 10;
  std::uint32_t code_point = 0;
  const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), code_point, base);
  const bool is_allowed =
      is_xml_character(code_point) || (code_point < ' ' && controls == ControlReferences::read);
  if (problem != std::errc() || end == rest.data() + rest.size() || *end != ';' || !is_allowed) return false;
  append_utf8(out, code_point);
  text.remove_prefix(static_cast<std::size_t>(end + 1 - text.data()));
  return true;
}

bool take_end_tag(std::string_view& text, std::string_view name) {
  if (!take(text, "</") || !take(text, name)) return false;
  take_spaces(text);
  return take(text, '>');
}

[[gnu::flatten]] bool take_start_tag(std::string_view& text, StartTag& tag, std::string& scratch,
                                     ControlReferences controls) {
  if (!take(text, '<')) return false;
  tag.name = take_name(text);
  tag.attributes.clear();
  tag.decoded_values.clear();
  while (take_spaces(text) && !text.starts_with('/') && !text.starts_with('>')) {
    const std::string_view name = take_name(text);
    take_spaces(text);
    if (!take(text, '=')) return false;
    take_spaces(text);
    const std::optional<Text> value = take_attribute_value(text, tag.decoded_values, scratch, controls);
    if (!value) return false;
    tag.attributes.push_back({name, *value, {name.data(), text.data()}});
  }
  tag.is_empty = take(text, '/');
  return take(text, '>');
}

std::optional<Text> take_comment(std::string_view& text, std::string& scratch) {
  if (!take(text, "<!--")) return std::nullopt;
  const std::optional<Text> comment = take_literal_text(text, "--", scratch);
  return take(text, '>') ? comment : std::nullopt;
}

std::optional<Text> take_cdata(std::string_view& text, std::string& scratch) {
  return take(text, "<![CDATA[") ? take_literal_text(text, "]]>", scratch) : std::nullopt;
}

std::optional<Instruction> take_instruction(std::string_view& text, std::string& scratch) {
  if (!take(text, "<?")) return std::nullopt;
  const std::string_view target = take_while(text, [](char c) { return !is_space(c) && c != '?'; });
  if (!is_instruction_target(target) || !(take_spaces(text) || text.starts_with("?>"))) return std::nullopt;
  const std::optional<Text> data = take_literal_text(text, "?>", scratch);
  return data ? std::optional(Instruction{target, *data}) : std::nullopt;
}

std::string on_one_line(std::string_view tags) {
  std::string line;
  while (!tags.empty()) {
    const char c = take_byte_or_line_end(tags);
    line += c == '\n' ? ' ' : c;
  }
  return line;
}

}  // namespace sqlxml
