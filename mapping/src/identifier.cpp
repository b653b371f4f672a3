#include "sqlxml/mapping/identifier.hpp"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/text_repair.hpp"
#include "mapping/src/name_classes.hpp"
#include "xml/internal/characters.hpp"

namespace sqlxml {
namespace {

enum class Periods { keep, escape };

/// Whether 9.1 escapes the character `c`, with which `rest` starts.
bool needs_escape(char32_t c, std::string_view rest, bool is_first, Escaping escaping) {
  const bool is_full = escaping == Escaping::full;
  if (c == ':') return is_first || is_full;
  if (rest.starts_with("_x")) return true;
  if (!is_first) return !is_in(name_characters, c);
  return (is_full && equal_ignoring_case(rest.substr(0, 3), "xml")) || !is_in(name_start_characters, c);
}

/// Whether .NET, which also reads `_X0020_`, would take the start of `rest` for an escape once it is written.
/// The closing underscore may be the first character of a real escape.
bool reads_as_capital_escape(std::string_view rest, Escaping escaping, Periods periods) {
  if (!take(rest, "_X")) return false;
  const std::size_t digits = take_hex_digits(rest).size();
  if ((digits != 4 && digits != 8) || rest.empty()) return false;
  const auto [next, size, is_valid] = decode_utf8(rest);
  return next == '_' || needs_escape(next, rest, false, escaping) ||
         (next == '.' && periods == Periods::escape);
}

std::string escape_part(std::string_view identifier, Escaping escaping, Periods periods, Compat compat) {
  if (identifier.empty()) throw Error("an empty identifier has no XML name", sqlstate::unmappable_xml_name);
  std::string name;
  for (std::string_view rest = identifier; !rest.empty();) {
    const auto [c, size, is_valid] = decode_utf8(rest);
    if (!is_valid) {
      throw Error(fmt::format("the identifier {} is not valid UTF-8", quote_name(identifier)),
                  sqlstate::character_not_in_repertoire);
    }
    if (needs_escape(c, rest, name.empty(), escaping) || (c == '.' && periods == Periods::escape) ||
        (compat == Compat::dotnet && reads_as_capital_escape(rest, escaping, periods))) {
      append_escape(name, c, compat);
    } else {
      name += rest.substr(0, size);
    }
    rest.remove_prefix(size);
  }
  return name;
}

/// How many digits an escape may have after `_x`, and after `_X`.
struct EscapeForms {
  std::initializer_list<std::size_t> small_x;
  std::initializer_list<std::size_t> capital_x{};
};

/// Removes an escape from the front of `text`, if there is one and it stands for a character.
std::optional<char32_t> take_escape(std::string_view& text, const EscapeForms& forms) {
  std::string_view rest = text;
  const bool is_capital = take(rest, "_X");
  if (!is_capital && !take(rest, "_x")) return std::nullopt;
  const std::string_view digits = take_hex_digits(rest);
  if (!has_item(is_capital ? forms.capital_x : forms.small_x, digits.size()) || !take(rest, '_'))
    return std::nullopt;
  char32_t c = 0;
  for (const char digit : digits) c = c * 16 + static_cast<char32_t>(hex_value(digit));
  if (!is_scalar_value(c)) return std::nullopt;
  text = rest;
  return c;
}

std::string unescape(std::string_view name, const EscapeForms& forms) {
  std::string identifier;
  while (!name.empty()) {
    if (const std::optional<char32_t> c = take_escape(name, forms)) {
      append_utf8(identifier, *c);
    } else {
      identifier += name.front();
      name.remove_prefix(1);
    }
  }
  return identifier;
}

}  // namespace

std::string escape_identifier(std::string_view identifier, Escaping escaping, Compat compat) {
  return escape_part(identifier, escaping, Periods::keep, compat);
}

std::string escape_multipart_name(std::span<const std::string_view> parts, Compat compat) {
  std::string name;
  for (const std::string_view part : parts) {
    if (!name.empty()) name += '.';
    name += escape_part(part, Escaping::full, Periods::escape, compat);
  }
  return name;
}

std::string unescape_name(std::string_view name, Compat compat) {
  return compat == Compat::dotnet ? unescape(name, {.small_x = {4, 6, 8}, .capital_x = {4, 8}})
                                  : unescape(name, {.small_x = {4, 6}});
}

bool has_element_name(std::string_view identifier) {
  return !identifier.empty() && valid_prefix_size(identifier) == identifier.size();
}

bool is_portable_name(std::string_view name) {
  for (std::string_view rest = name; !rest.empty();) {
    const auto [c, size, is_valid] = decode_utf8(rest);
    const bool is_first = rest.size() == name.size();
    if (!is_valid || !(is_first ? is_in(name_start_characters, c) : is_in(name_characters, c))) return false;
    rest.remove_prefix(size);
  }
  return !name.empty();
}

/// `_X` is never an escape here, since the standard leaves it as it is in a name.
std::string identifier_of_element(std::string_view xml_name) {
  return unescape(xml_name, {.small_x = {4, 5, 6, 8}});
}

}  // namespace sqlxml
