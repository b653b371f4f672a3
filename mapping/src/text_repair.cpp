#include "mapping/internal/text_repair.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "xml/internal/characters.hpp"

namespace sqlxml {
namespace {

/// Whether `text` starts like an escape. The closing underscore is not required, since the next character may
/// itself be escaped, and its escape would then supply one.
bool starts_like_escape(std::string_view text) {
  return take(text, "_x") && text.size() >= 4 &&
         std::ranges::all_of(text.substr(0, 4), [](char c) { return hex_value(c) >= 0; });
}

}  // namespace

void append_escape(std::string& out, char32_t c, Compat compat) {
  const int wide_digits = compat == Compat::dotnet ? 8 : 6;
  fmt::format_to(std::back_inserter(out), "_x{:0{}X}_", std::uint32_t{c},
                 c < first_supplementary ? 4 : wide_digits);
}

void repair_text(std::string& out, std::string_view text, InvalidChars policy) {
  out.clear();
  for (std::string_view rest = text; !rest.empty();) {
    const auto [c, size, is_valid] = decode_utf8(rest);
    const bool is_allowed = is_valid && is_xml_character(c);
    if (policy == InvalidChars::escape && is_valid && (!is_allowed || starts_like_escape(rest))) {
      append_escape(out, c);
    } else if (is_allowed) {
      out += rest.substr(0, size);
    } else if (policy == InvalidChars::replace) {
      append_utf8(out, replacement_character);
    } else if (is_valid) {
      throw invalid_character_error(text, text.size() - rest.size(),
                                    "; use --invalid-chars escape, or --invalid-chars replace");
    } else {
      throw invalid_character_error(
          text, text.size() - rest.size(),
          "; use --invalid-chars replace, or --column-type with BLOB or a CHARACTER SET");
    }
    rest.remove_prefix(size);
  }
}

}  // namespace sqlxml
