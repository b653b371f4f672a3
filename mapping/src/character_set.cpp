#include "sqlxml/mapping/character_set.hpp"

#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/transcoder.hpp"
#include "mapping/internal/encoding_name.hpp"

namespace sqlxml {
namespace {

struct CharacterSetAlias {
  std::string_view sql_name;
  std::string_view encoding;
};

// The sets that ISO 9075-2 names.
constexpr auto standard_character_sets = std::to_array<CharacterSetAlias>({
    {"SQL_CHARACTER", "US-ASCII"},
    {"GRAPHIC_IRV", "US-ASCII"},
    {"ASCII_GRAPHIC", "US-ASCII"},
    {"LATIN1", "ISO-8859-1"},
    {"ISO8BIT", "ISO-8859-1"},
    {"ASCII_FULL", "ISO-8859-1"},
    {"SQL_TEXT", "UTF-8"},
    {"SQL_IDENTIFIER", "UTF-8"},
    {"UTF8", "UTF-8"},
    {"UTF16", "UTF-16BE"},
    {"UTF32", "UTF-32BE"},
});

}  // namespace

std::string encoding_name(std::string_view character_set) {
  const std::string name = to_upper(character_set);
  for (const auto& [sql_name, encoding] : standard_character_sets) {
    if (name == sql_name) return std::string(encoding);
  }
  // Databases write WIN1252 for windows-1252.
  std::string_view code_page = name;
  if (take(code_page, "WIN") && !code_page.empty() && is_digit(code_page.front())) {
    return "windows-" + std::string(code_page);
  }
  return std::string(character_set);
}

std::string to_unicode(Bytes text, std::string_view character_set) {
  std::string utf8;
  Transcoder(encoding_name(character_set)).append_as_utf8(utf8, as_chars(text));
  return utf8;
}

std::string from_unicode(std::string_view utf8, std::string_view character_set) {
  std::string bytes;
  Transcoder(encoding_name(character_set)).append_from_utf8(bytes, utf8);
  return bytes;
}

}  // namespace sqlxml
