#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace sqlxml {

inline constexpr char32_t replacement_character = 0xFFFD;
inline constexpr char32_t first_supplementary = 0x10000;
inline constexpr std::string_view utf8_byte_order_mark = "\xEF\xBB\xBF";

constexpr bool is_high_surrogate(char32_t c) { return c >= 0xD800 && c <= 0xDBFF; }
constexpr bool is_low_surrogate(char32_t c) { return c >= 0xDC00 && c <= 0xDFFF; }
constexpr bool is_scalar_value(char32_t c) { return c < 0xD800 || (c > 0xDFFF && c <= 0x10FFFF); }

struct CodePointRange {
  char32_t first;
  char32_t last;
};

struct Utf8Character {
  char32_t code_point;  ///< U+FFFD if the bytes are not valid.
  std::uint8_t size;    ///< For invalid bytes, the longest prefix of a valid sequence, and at least 1.
  bool is_valid;
};

Utf8Character decode_multibyte_utf8(std::string_view text);

/// Decodes the first character of `text`, which must not be empty.
inline Utf8Character decode_utf8(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  return lead < 0x80 ? Utf8Character{lead, 1, true} : decode_multibyte_utf8(text);
}

void append_utf8(std::string& out, char32_t code_point);

bool is_ascii(std::string_view text);

/// The size of the longest prefix of `text` that is valid UTF-8 and has only allowed characters. `is_allowed`
/// must accept every character that XML allows, since it is not called for most of those.
std::size_t valid_prefix_size(std::string_view text, bool (*is_allowed)(char32_t) = is_scalar_value);

/// An invalid sequence counts as one character, as it would after being replaced by U+FFFD.
std::size_t count_characters(std::string_view text);

/// The longest prefix of at most `max_bytes` that does not cut a character.
std::string_view utf8_prefix(std::string_view text, std::size_t max_bytes);

/// The number of UTF-16 code units in valid UTF-8.
std::size_t count_utf16_units(std::string_view utf8);

/// Converts valid UTF-8 to UTF-16LE. `out` needs room for twice the size of `utf8`.
char* write_utf16(char* out, std::string_view utf8);

enum class LoneSurrogates {
  refuse,
  keep,  ///< Write them as invalid UTF-8, for a later check that can say where the text came from.
};

constexpr std::size_t max_utf8_size(std::string_view utf16_bytes) { return utf16_bytes.size() / 2 * 3; }

// These convert UTF-16LE to UTF-8, and throw if the number of bytes is odd.
char* write_utf16_as_utf8(char* out, std::string_view utf16_bytes,
                          LoneSurrogates lone = LoneSurrogates::refuse);
void append_utf16_as_utf8(std::string& out, std::string_view utf16_bytes,
                          LoneSurrogates lone = LoneSurrogates::refuse);

}  // namespace sqlxml
