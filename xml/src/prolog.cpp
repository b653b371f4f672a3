#include "xml/src/prolog.hpp"

#include "base/internal/ascii.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t first_glance_bytes = 256;
constexpr std::string_view doctype_opening = "<!DOCTYPE";

/// Consumes `text` through the first `end`, and returns what came before it. Without one, it consumes and
/// returns everything.
std::string_view take_through(std::string_view& text, std::string_view end) {
  const std::string_view before = text.substr(0, text.find(end));
  text.remove_prefix(std::min(text.size(), before.size() + end.size()));
  return before;
}

std::optional<std::string> take_literal(std::string_view& text) {
  text = trim_left(text);
  if (take(text, '"')) return std::string(take_through(text, "\""));
  if (take(text, '\'')) return std::string(take_through(text, "'"));
  return std::nullopt;
}

bool take_comment_or_instruction(std::string_view& text) {
  const bool is_comment = take(text, "<!--");
  if (!is_comment && !take(text, "<?")) return false;
  take_through(text, is_comment ? "-->" : "?>");
  return true;
}

std::optional<std::string> take_pseudo_attribute(std::string_view& text, std::string_view name) {
  text = trim_left(text);
  if (!take(text, name)) return std::nullopt;
  take_through(text, "=");
  return take_literal(text);
}

XmlDeclaration read_declaration(std::string_view text) {
  XmlDeclaration declaration;
  declaration.version = take_pseudo_attribute(text, "version").value_or("1.0");
  declaration.encoding = take_pseudo_attribute(text, "encoding");
  if (const auto standalone = take_pseudo_attribute(text, "standalone"))
    declaration.standalone = standalone == "yes";
  return declaration;
}

Doctype take_doctype(std::string_view& text) {
  Doctype doctype;
  text = trim_left(text);
  doctype.name = take_while(text, [](char c) { return !is_space(c) && c != '[' && c != '>'; });
  text = trim_left(text);
  if (take(text, "PUBLIC")) doctype.public_id = take_literal(text);
  if (doctype.public_id || take(text, "SYSTEM")) doctype.system_id = take_literal(text);
  text = trim_left(text);
  if (take(text, '[')) {
    doctype.internal_subset = text.substr(0, internal_subset_size(text));
    text.remove_prefix(doctype.internal_subset->size());
  }
  return doctype;
}

Prolog take_prolog(std::string_view& text) {
  Prolog prolog;
  const std::size_t size = text.size();
  if (text.starts_with("<?xml") && text.size() > 5 && is_space(text[5])) {
    prolog.declaration = read_declaration(take_through(text, "?>").substr(5));
    prolog.declaration_size = size - text.size();
  }
  do {
    text = trim_left(text);
  } while (take_comment_or_instruction(text));
  if (take(text, doctype_opening)) prolog.doctype = take_doctype(text);
  return prolog;
}

}  // namespace

Prolog peek_prolog(InputBuffer& input) {
  for (std::size_t size = first_glance_bytes;; size *= 2) {
    const std::string_view start = input.peek(size);
    std::string_view rest = start;
    Prolog prolog = take_prolog(rest);
    // If the prolog reached nearly to the end of what was peeked, it may go on, so try again with more.
    if (start.size() < size || rest.size() >= doctype_opening.size()) return prolog;
  }
}

std::size_t internal_subset_size(std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    if (rest.front() == ']') return text.size() - rest.size();
    const bool is_quote = rest.front() == '"' || rest.front() == '\'';
    if (is_quote) {
      take_literal(rest);
    } else if (!take_comment_or_instruction(rest)) {
      rest.remove_prefix(1);
    }
  }
  return std::string_view::npos;
}

}  // namespace sqlxml
