#include "xml/src/plain_scanner.hpp"

#include "base/internal/ascii.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// How far the scanner usually looks ahead. Longer text is delivered in pieces.
constexpr std::size_t window_bytes = 16'384;
/// How far it looks for the end of one piece of markup.
constexpr std::size_t widest_window_bytes = std::size_t{4} << 20U;
/// The prefix of each name in a tag is compared with all of the tag's declarations.
constexpr std::size_t max_declarations = 256;

/// Returns the prefix that an attribute of this name declares, which is empty for `xmlns`.
std::optional<std::string_view> prefix_declared_by(std::string_view name) {
  if (!take(name, "xmlns")) return std::nullopt;
  return name.empty() || take(name, ':') ? std::optional(name) : std::nullopt;
}

/// Whether none of the eight bytes is a control character or outside ASCII.
constexpr bool is_printable_ascii(std::uint64_t word) {
  return ((word | (word - in_each_byte(' '))) & in_each_byte(0x80)) == 0;
}

}  // namespace

PlainScanner::Outcome PlainScanner::read_some(XmlHandler& handler) {
  std::string_view rest = input_.peek(window_bytes);
  for (int i = 0; i < max_leaves_at_once && (read_leaf(rest, handler) || read_indentation(rest, handler));
       ++i)
    rest = input_.peek(window_bytes);
  if (rest.empty()) return open_.empty() && !is_outside_root(depth()) ? Outcome::ended : Outcome::stopped;
  const bool has_read = rest.front() == '<' ? read_markup(rest, handler) : read_text(rest, handler);
  return has_read ? Outcome::read : Outcome::stopped;
}

/// The fast path for a column of a row: `<name>text</name>`, where the name has been seen before and needs no
/// declaration, and the text is plain ASCII. If this declines, the general functions get the element.
[[gnu::flatten]] bool PlainScanner::read_leaf(std::string_view rest, XmlHandler& handler) {
  const std::size_t size_before = rest.size();
  if (!take(rest, '<')) return false;
  const Name* name = find_leaf_name(rest);
  if (name == nullptr) return false;
  const std::string_view tag_name = name->qualified();
  rest.remove_prefix(tag_name.size() + 1);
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

/// Returns the known name that `rest` starts with, if a '>' follows it and it needs no declaration. Columns
/// come in the same order in every row, so this first tries the name that followed the previous one last
/// time. That is more than a saved look-up: the processor can go on to the text before it has compared the
/// name.
const Name* PlainScanner::find_leaf_name(std::string_view rest) {
  const auto is_at_start = [&](const Name* name) {
    if (name == nullptr || !elements_.is_in_scope(*name)) return false;
    const std::size_t size = name->qualified().size();
    return rest.size() > size && rest[size] == '>' && equal_texts({rest.data(), size}, name->qualified());
  };
  const Name*& successor = successors_[previous_leaf_];
  if (!is_at_start(successor)) {
    const Name* name = element_names_.find(rest.substr(0, plain_prefix_size(rest)));
    if (!is_at_start(name)) return nullptr;
    successor = name;
  }
  previous_leaf_ = successor->id() % successors_.size();
  return successor;
}

/// The fast path for a line end, and the spaces or tabs between it and a tag.
bool PlainScanner::read_indentation(std::string_view rest, XmlHandler& handler) {
  const std::size_t size_before = rest.size();
  take(rest, '\r');
  const std::string_view from_line_feed = rest;
  if (!take(rest, '\n')) return false;
  const std::size_t width = take_while(rest, [](char c) { return c == ' ' || c == '\t'; }).size();
  if (!rest.starts_with('<') || is_outside_root(depth())) return false;
  input_.skip(size_before - rest.size());
  ++line_;
  line_start_ = input_.offset() - width;
  handler.value(Text(from_line_feed.substr(0, 1 + width)));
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
      if (!take_reference(rest, text_, controls_)) return false;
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
  const std::optional<Text> text = decoded_text(text_, consumed, controls_);
  // XML forbids "]]>" in text. If this piece is cut after a ']', the next piece could complete it.
  const bool is_cut_at_bracket = consumed.ends_with(']') && !rest.empty() && rest.front() != '<';
  if (!text || consumed.empty() || is_cut_at_bracket || contains(consumed, "]]>")) return false;
  const bool is_content = !is_outside_root(depth());
  if (!is_content && !trim_left(consumed).empty()) return false;
  advance_to(rest);
  if (is_content) handler.value(*text);
  return true;
}

bool PlainScanner::read_markup(std::string_view rest, XmlHandler& handler) {
  if (rest.starts_with("</")) return read_end_tag(rest, handler);
  if (rest.starts_with("<!-")) return read_comment(rest, handler);
  if (rest.starts_with("<![")) return read_cdata(rest, handler);
  return rest.starts_with("<?") ? read_instruction(rest, handler) : read_start_tag(rest, handler);
}

/// Returns `take_item(rest)`. While the item is cut short by the window, this tries again with a wider one.
template <class Take>
auto PlainScanner::take_widening(std::string_view& rest, Take take_item) {
  for (std::size_t size = window_bytes;; size *= 2) {
    const bool may_widen = rest.size() == size && size < widest_window_bytes;
    const auto item = take_item(rest);
    if (item || !rest.empty() || !may_widen) return item;
    rest = input_.peek(2 * size);
  }
}

bool PlainScanner::read_start_tag(std::string_view rest, XmlHandler& handler) {
  if (!take_widening(rest,
                     [&](std::string_view& text) { return take_start_tag(text, tag_, text_, controls_); }))
    return false;
  if (tag_.is_empty && is_outside_root(depth())) return false;
  const Name* name = resolve_names();
  if (name == nullptr) return false;

  advance_to(rest);
  check_depth(depth() + 1, limits_);
  handler.start_element(*name, attributes_);
  if (tag_.is_empty) {
    elements_.leave();
    handler.end_element();
  } else {
    open_.push_back({open_tags_.size(), tag_.name.size()});
    open_tags_ += '<';
    open_tags_ += tag_.name;
    for (const Declaration& declaration : declarations_) open_tags_.append(" ").append(declaration.source);
    open_tags_ += '>';
  }
  return true;
}

bool PlainScanner::read_end_tag(std::string_view rest, XmlHandler& handler) {
  if (open_.empty() || is_outside_root(depth() - 1)) return false;
  const auto [tag_start, name_size] = open_.back();
  const std::string_view name = std::string_view(open_tags_).substr(tag_start + 1, name_size);
  if (!take_widening(rest, [&](std::string_view& text) { return take_end_tag(text, name); })) return false;
  advance_to(rest);
  open_tags_.resize(tag_start);
  open_.pop_back();
  elements_.leave();
  handler.end_element();
  return true;
}

bool PlainScanner::read_comment(std::string_view rest, XmlHandler& handler) {
  const auto comment = take_widening(rest, [&](std::string_view& text) { return take_comment(text, text_); });
  if (!comment) return false;
  advance_to(rest);
  handler.comment(*comment);
  return true;
}

bool PlainScanner::read_cdata(std::string_view rest, XmlHandler& handler) {
  const auto cdata = take_widening(rest, [&](std::string_view& text) { return take_cdata(text, text_); });
  if (!cdata || is_outside_root(depth())) return false;
  advance_to(rest);
  handler.cdata(*cdata);
  return true;
}

bool PlainScanner::read_instruction(std::string_view rest, XmlHandler& handler) {
  const auto instruction =
      take_widening(rest, [&](std::string_view& text) { return take_instruction(text, text_); });
  if (!instruction) return false;
  advance_to(rest);
  handler.processing_instruction(instruction->target, instruction->data);
  return true;
}

/// Gives the names of `tag_` their namespaces, fills `attributes_`, and enters the element. Returns null if
/// anything about them is wrong, and leaves the error for Xerces to report.
const Name* PlainScanner::resolve_names() {
  if (element_names_.shrink_if_large()) successors_ = {};
  attribute_names_.shrink_if_large();
  declarations_.clear();
  for (const StartTag::Attribute& attribute : tag_.attributes) {
    if (const auto prefix = prefix_declared_by(attribute.name))
      declarations_.push_back({*prefix, attribute.value.view(), attribute.source});
  }
  if (declarations_.size() > max_declarations) return nullptr;
  attributes_.clear();
  try {
    for (const StartTag::Attribute& attribute : tag_.attributes)
      attributes_.push_back({&resolve(attribute_names_, attribute.name, true), attribute.value});
    const Name& name = resolve(element_names_, tag_.name, false);
    elements_.enter(name, attributes_);
    return &name;
  } catch (const Error&) {
    return nullptr;
  }
}

const Name& PlainScanner::resolve(RecentNames& names, std::string_view qualified, bool is_attribute) {
  const Name* known = names.find(qualified);
  // The namespace of an attribute without a prefix does not depend on its place.
  if (known != nullptr && is_attribute && known->prefix().empty()) return *known;
  const std::size_t colon = qualified.find(':');
  const std::string_view prefix = colon == std::string_view::npos ? "" : qualified.substr(0, colon);
  std::optional<std::string_view> uri = "";
  if (!is_attribute || !prefix.empty()) {
    // A declaration in this same tag overrides those in scope.
    const auto own = std::ranges::find(declarations_, prefix, &Declaration::prefix);
    uri = own != declarations_.end() ? own->uri : elements_.namespace_of(prefix);
  }
  if (prefix == "xmlns" || qualified == "xmlns") uri = namespaces::xmlns;
  if (!uri || colon == 0) throw Error("the name has no namespace");
  if (known != nullptr && known->namespace_uri() == *uri) return *known;
  return names.remember(Name(*uri, prefix, qualified.substr(colon + 1)));
}

/// Skips the input as far as `rest`, which is a part of the window, and updates the line and the column.
void PlainScanner::advance_to(std::string_view rest) {
  const std::string_view consumed(input_.buffered().data(), rest.data());
  const std::uint64_t start = input_.offset();
  for (std::size_t i = 0; i < consumed.size(); ++i) {
    while (i + 8 < consumed.size() && is_printable_ascii(load_little_endian<std::uint64_t>(&consumed[i])))
      i += 8;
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
