#pragma once

#include <span>
#include <string_view>

#include "base/internal/bytes.hpp"
#include "base/internal/kernels.hpp"
#include "base/internal/unicode.hpp"
#include "sqlxml/base/error.hpp"

// The character classes of XML 1.0.
namespace sqlxml {

constexpr bool is_xml_character(char32_t c) {
  if (c < 0x20) return c == '\t' || c == '\n' || c == '\r';
  return is_scalar_value(c) && c != 0xFFFE && c != 0xFFFF;
}

/// Whether `c` is in one of `ranges`, which must be sorted and must not overlap.
bool is_in(std::span<const CodePointRange> ranges, char32_t c);

/// Whether `name` is an NCName by the fifth edition of XML 1.0, which allows all names that earlier ones do.
bool is_ncname(std::string_view name);

/// Tests eight bytes at once for "special" ones, which are those that `Text::is_plain` excludes. The lowest
/// set bit of the result is in the first special byte. Higher bits may be false positives.
constexpr std::uint64_t mark_special_bytes(std::uint64_t word) {
  // A subtraction borrows where a byte is too small. '"' and '&' differ in one bit, and so do '<' and '>'.
  const std::uint64_t controls = word - in_each_byte(' ');
  const std::uint64_t ampersands = ((word | in_each_byte(4)) ^ in_each_byte('&')) - in_each_byte(1);
  const std::uint64_t brackets = ((word | in_each_byte(2)) ^ in_each_byte('>')) - in_each_byte(1);
  return (word | controls | ampersands | brackets) & in_each_byte(0x80);
}

/// The size of the longest prefix of `text` that has no special byte.
inline std::size_t plain_prefix_size(std::string_view text) {
  const auto first_special = [](std::uint64_t word) {
    return static_cast<std::size_t>(std::countr_zero(mark_special_bytes(word))) / 8;
  };
  if (text.size() < 8) {
    // The word is padded with zero bytes, which are special, so the search stops at the end of the text.
    const auto [head, tail] = load_both_ends(text);
    return first_special(head | tail << 8 * (text.size() - std::bit_floor(text.size())));
  }
  for (std::size_t at = 0; at + 8 < text.size(); at += 8) {
    const std::size_t size = first_special(load_little_endian<std::uint64_t>(&text[at]));
    if (size < 8) return at + size;
    if (at == min_kernel_bytes) [[unlikely]]
      at += kernels().skip_plain(text.substr(at + 8));
  }
  return text.size() - 8 + first_special(load_little_endian<std::uint64_t>(&text[text.size() - 8]));
}

/// The offset of the first invalid UTF-8 sequence or character that XML forbids, or npos.
std::size_t find_invalid_character(std::string_view text);

/// The error for the invalid character at the offset `at`. `advice` is appended to the message.
Error invalid_character_error(std::string_view text, std::size_t at, std::string_view advice = {});

}  // namespace sqlxml
