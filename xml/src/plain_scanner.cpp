#include "xml/src/plain_scanner.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// How far the scanner looks ahead. A longer tag goes to Xerces, and longer text is delivered in pieces.
constexpr std::size_t window_bytes = 16'384;
constexpr std::size_t longest_reference_bytes = 12;

std::string_view take_name(std::string_view& text) {
  return take_while(text, [](char c) { return octet(c) > ' ' && c != '=' && c != '/' && c != '>'; });
}

bool take_spaces(std::string_view& text) {
  return !take_while(text, [](char c) { return c == ' '; }).empty();
}

/// Consumes a quoted attribute value. Returns nullopt if it is malformed, or would need decoding.
std::optional<std::string_view> take_attribute_value(std::string_view& text) {
  if (!text.starts_with('"') && !text.starts_with('\'')) return std::nullopt;
  const char quote = text.front();
  text.remove_prefix(1);
  const std::string_view value =
      take_while(text, [&](char c) { return c != quote && c != '&' && c != '<' && octet(c) >= ' '; });
  return take(text, quote) ? std::optional(value) : std::nullopt;
}

/// Consumes a predefined entity or a character reference, and appends its character. Returns false, and
/// consumes nothing, at any other reference.
bool take_reference(std::string_view& text, std::string& out) {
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
  if (problem != std::errc() || end == rest.data() + rest.size() || *end != ';' ||
      !is_xml_character(code_point))
    return false;
  append_utf8(out, code_point);
  text.remove_prefix(static_cast<std::size_t>(end + 1 - text.data()));
  return true;
}

}  // namespace

PlainScanner::Outcome PlainScanner::read_some(XmlHandler& handler) {
  std::string_view rest = input_.peek(window_bytes);
  for (int i = 0; i < max_leaves_at_once && read_leaf(rest, handler); ++i) rest = input_.peek(window_bytes);
  if (rest.empty()) return open_.empty() ? Outcome::ended : Outcome::stopped;
  bool has_read = false;
  if (rest.front() != '<') {
    has_read = read_text(rest, handler);
  } else if (rest.starts_with("</")) {
    has_read = read_end_tag(rest, handler);
  } else {
    has_read = read_start_tag(rest, handler);
  }
  return has_read ? Outcome::read : Outcome::stopped;
}

/// The fast path for a column of a row: `<name>text</name>`, where the name has been seen before and needs no
/// declaration, and the text is plain ASCII. If this declines, the general functions get the element.
[[gnu::flatten]] bool PlainScanner::read_leaf(std::string_view rest, XmlHandler& handler) {
  const std::size_t size_before = rest.size();
  if (!take(rest, '<')) return false;
  const std::string_view tag_name = rest.substr(0, plain_prefix_size(rest));
  const Name* name = element_names_.find(tag_name);
  rest.remove_prefix(tag_name.size());
  if (name == nullptr || !take(rest, '>') || !elements_.is_in_default_namespace(*name)) return false;
  const Text text = Text::plain_prefix_of(rest);
  rest.remove_prefix(text.view().size());
  const std::size_t end_tag_size = tag_name.size() + 3;
  if (rest.size() < end_tag_size || rest[0] != '<' || rest[1] != '/' || rest[end_tag_size - 1] != '>' ||
      !equal_texts({&rest[2], tag_name.size()}, tag_name) || text.view().empty() ||
      depth() >= limits_.max_depth)
    return false;
  input_.skip(size_before - rest.size() + end_tag_size);
  handler.leaf(*name, text);
  return true;
}

bool PlainScanner::read_text(std::string_view rest, XmlHandler& handler) {
  const std::string_view start = rest;
  // If more input may follow the window, stop short of its end, so that no reference or CRLF is cut in two.
  const std::size_t margin = rest.size() < window_bytes ? 0 : longest_reference_bytes;
  text_.clear();
  while (rest.size() > margin && rest.front() != '<') {
    const std::string_view run = utf8_prefix(rest, rest.size() - margin);
    if (rest.front() == '&') {
      if (!take_reference(rest, text_)) return false;
    } else if (take(rest, '\r')) {
      take(rest, '\n');
      text_ += '\n';
    } else {
      std::size_t size = plain_prefix_size(run);
      while (size < run.size() && run[size] != '<' && run[size] != '&' && run[size] != '\r') ++size;
      if (size == 0) break;
      text_ += run.substr(0, size);
      rest.remove_prefix(size);
    }
  }
  const std::string_view consumed = start.substr(0, start.size() - rest.size());
  const std::optional<Text> text = Text::if_valid(text_);
  // XML forbids "]]>" in text. If this piece is cut after a ']', the next piece could complete it.
  const bool is_cut_at_bracket = consumed.ends_with(']') && !rest.empty() && rest.front() != '<';
  if (!text || consumed.empty() || is_cut_at_bracket || contains(consumed, "]]>")) return false;
  advance(consumed);
  handler.value(*text);
  return true;
}

bool PlainScanner::read_end_tag(std::string_view rest, XmlHandler& handler) {
  if (open_.empty()) return false;
  const auto [tag_start, name_size] = open_.back();
  const std::string_view tag = rest.substr(0, name_size + 3);
  if (tag.size() != name_size + 3 || tag.back() != '>' ||
      open_tags_.compare(tag_start + 1, name_size, tag, 2, name_size) != 0)
    return false;
  advance(tag);
  open_tags_.resize(tag_start);
  open_.pop_back();
  elements_.leave();
  handler.end_element();
  return true;
}

bool PlainScanner::read_start_tag(std::string_view rest, XmlHandler& handler) {
  const std::string_view start = rest;
  rest.remove_prefix(1);
  const std::string_view tag_name = take_name(rest);
  raw_attributes_.clear();
  while (take_spaces(rest) && !rest.starts_with('/') && !rest.starts_with('>')) {
    const std::string_view attribute = take_name(rest);
    const std::optional<std::string_view> value = take(rest, '=') ? take_attribute_value(rest) : std::nullopt;
    if (!value) return false;
    raw_attributes_.emplace_back(attribute, *value);
  }
  const bool is_empty = take(rest, '/');
  const Name* name = take(rest, '>') ? resolve_names(tag_name) : nullptr;
  if (name == nullptr) return false;

  const std::string_view tag = start.substr(0, start.size() - rest.size());
  advance(tag);
  check_depth(depth() + 1, limits_);
  handler.start_element(*name, attributes_);
  if (is_empty) {
    elements_.leave();
    handler.end_element();
  } else {
    open_.push_back({open_tags_.size(), tag_name.size()});
    open_tags_ += tag;
  }
  return true;
}

/// Gives the element and `raw_attributes_` their namespaces, fills `attributes_`, and enters the element.
/// Returns null if anything about them is wrong, and leaves the error for Xerces to report.
const Name* PlainScanner::resolve_names(std::string_view element) {
  element_names_.shrink_if_large();
  attribute_names_.shrink_if_large();
  attributes_.clear();
  try {
    for (const auto& [attribute, value] : raw_attributes_)
      attributes_.push_back({&resolve(attribute_names_, attribute, true), Text(value)});
    const Name& name = resolve(element_names_, element, false);
    elements_.enter(name, attributes_);
    return &name;
  } catch (const Error&) {
    return nullptr;
  }
}

const Name& PlainScanner::resolve(RecentNames& names, std::string_view qualified, bool is_attribute) {
  const std::size_t colon = qualified.find(':');
  const std::string_view prefix = colon == std::string_view::npos ? "" : qualified.substr(0, colon);
  std::optional<std::string_view> uri = is_attribute && prefix.empty() ? "" : elements_.namespace_of(prefix);
  // A declaration in this same tag overrides those in scope.
  for (auto [attribute, value] : raw_attributes_) {
    if (!take(attribute, "xmlns")) continue;
    const bool declares =
        prefix.empty() ? attribute.empty() && !is_attribute : take(attribute, ':') && attribute == prefix;
    if (declares) uri = value;
  }
  if (prefix == "xmlns" || qualified == "xmlns") uri = namespaces::xmlns;
  if (!uri || colon == 0) throw Error("the name has no namespace");
  const Name* known = names.find(qualified);
  if (known != nullptr && known->namespace_uri() == *uri) return *known;
  return names.remember(Name(*uri, prefix, qualified.substr(colon + 1)));
}

/// Skips `consumed` in the input, and updates the line and the column.
void PlainScanner::advance(std::string_view consumed) {
  const std::uint64_t start = input_.offset();
  for (std::size_t i = plain_prefix_size(consumed); i < consumed.size(); ++i) {
    // A continuation byte takes no column, and a character of four bytes takes two.
    if ((octet(consumed[i]) & 0xC0U) == 0x80) ++line_start_;
    if (octet(consumed[i]) >= 0xF0) --line_start_;
    if (consumed[i] != '\n' && (consumed[i] != '\r' || consumed.substr(i + 1).starts_with('\n'))) continue;
    ++line_;
    line_start_ = start + i + 1;
  }
  input_.skip(consumed.size());
}

}  // namespace sqlxml
