#pragma once

#include <span>
#include <string_view>

#include "base/src/unicode.hpp"
#include "sqlxml/base/error.hpp"

// The character classes of XML 1.0.
namespace sqlxml {

constexpr bool is_xml_character(char32_t c) {
  if (c < 0x20) return c == '\t' || c == '\n' || c == '\r';
  return is_scalar_value(c) && c != 0xFFFE && c != 0xFFFF;
}

/// `ranges` are sorted and do not overlap.
bool is_in(std::span<const CodePointRange> ranges, char32_t c);

/// By the fifth edition, which allows all that earlier ones do.
bool is_ncname(std::string_view name);

/// How many bytes at the front are plain, in the sense of `Text::is_plain`.
std::size_t plain_prefix_size(std::string_view text);

/// The offset of the first broken UTF-8 or forbidden character, or npos.
std::size_t find_invalid_character(std::string_view text);

/// Describes the invalid character at the offset `at`, followed by `advice`.
Error invalid_character_error(std::string_view text, std::size_t at, std::string_view advice = {});

}  // namespace sqlxml
