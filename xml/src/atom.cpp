#include "sqlxml/xml/atom.hpp"

#include "base/internal/overloaded.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml {

Text::Text(std::string_view utf8) {
  const std::optional<Text> text = if_valid(utf8);
  if (!text) throw invalid_character_error(utf8, find_invalid_character(utf8));
  *this = *text;
}

std::optional<Text> Text::if_valid(std::string_view utf8) {
  const std::size_t plain_size = plain_prefix_size(utf8);
  Text text;
  text.view_ = utf8;
  text.is_plain_ = plain_size == utf8.size();
  if (text.is_plain_ || find_invalid_character(utf8.substr(plain_size)) == std::string_view::npos)
    return text;
  return std::nullopt;
}

Text Text::plain_prefix_of(std::string_view text) {
  Text prefix;
  prefix.view_ = {text.data(), plain_prefix_size(text)};
  return prefix;
}

Text Text::with_controls(std::string_view utf8) {
  Text text;
  text.view_ = utf8;
  text.is_plain_ = false;
  return text;
}

void append_text(std::string& out, const Atom& atom) {
  visit_inline(Overloaded{[&](const Text& text) { out += text.view(); },
                          [&](const Binary& binary) { out += encode(binary.bytes, binary.encoding); },
                          [&](const auto& scalar) {
                            LexicalBuffer buffer;
                            out += lexical_form(scalar, buffer);
                          }},
               atom);
}

std::string to_string(const Atom& atom) {
  std::string text;
  append_text(text, atom);
  return text;
}

}  // namespace sqlxml
