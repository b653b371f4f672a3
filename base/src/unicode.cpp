#include "base/src/unicode.hpp"

#include <fmt/format.h>
#include <unicode/utf16.h>
#include <unicode/utf8.h>

#include "base/src/ascii.hpp"
#include "base/src/bytes.hpp"
#include "base/src/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

constexpr bool is_continuation(char c) { return (octet(c) & 0xC0U) == 0x80; }

char* write_utf8(char* out, char32_t code_point) {
  std::size_t size = 0;
  U8_APPEND_UNSAFE(reinterpret_cast<std::uint8_t*>(out), size, code_point);
  return out + size;
}

}  // namespace

Utf8Character decode_multibyte_utf8(std::string_view text) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  const auto available = static_cast<std::int32_t>(std::min<std::size_t>(text.size(), U8_MAX_LENGTH));
  std::int32_t size = 0;
  UChar32 decoded = 0;
  U8_NEXT(bytes, size, available, decoded);
  const bool is_valid = decoded >= 0;
  return {is_valid ? static_cast<char32_t>(decoded) : replacement_character, static_cast<std::uint8_t>(size),
          is_valid};
}

void append_utf8(std::string& out, char32_t code_point) {
  std::array<char, U8_MAX_LENGTH> bytes{};
  out.append(bytes.data(), write_utf8(bytes.data(), code_point));
}

bool is_ascii(std::string_view text) {
  unsigned all_bits = 0;
  for (const char c : text) all_bits |= octet(c);
  return all_bits < 0x80;
}

std::size_t count_characters(std::string_view text) {
  if (is_ascii(text)) return text.size();
  std::size_t count = 0;
  for (; !text.empty(); ++count) text.remove_prefix(decode_utf8(text).size);
  return count;
}

std::string_view utf8_prefix(std::string_view text, std::size_t max_bytes) {
  if (text.size() <= max_bytes) return text;
  std::size_t size = max_bytes;
  while (size > 0 && max_bytes - size < U8_MAX_LENGTH - 1 && is_continuation(text[size])) --size;
  return text.substr(0, size);
}

std::size_t count_utf16_units(std::string_view utf8) {
  std::size_t units = 0;
  for (const char c : utf8) units += (is_continuation(c) ? 0U : 1U) + (octet(c) >= 0xF0 ? 1U : 0U);
  return units;
}

char* write_utf16(char* out, std::string_view utf8) {
  while (!utf8.empty()) {
    const Utf8Character next = decode_utf8(utf8);
    if (next.code_point < first_supplementary) {
      out = store_little_endian(out, static_cast<char16_t>(next.code_point));
    } else {
      out = store_little_endian(out, U16_LEAD(next.code_point));
      out = store_little_endian(out, U16_TRAIL(next.code_point));
    }
    utf8.remove_prefix(next.size);
  }
  return out;
}

void append_utf16_as_utf8(std::string& out, std::string_view utf16_bytes, LoneSurrogates lone) {
  if (utf16_bytes.size() % 2 != 0) {
    throw Error("UTF-16 text has an odd number of bytes", sqlstate::character_not_in_repertoire);
  }
  const std::size_t units = utf16_bytes.size() / 2;
  const auto unit = [&](std::size_t i) -> char32_t {
    return load_little_endian<char16_t>(&utf16_bytes[2 * i]);
  };
  const std::size_t old_size = out.size();
  out.resize(old_size + 3 * units);
  char* end = out.data() + old_size;
  for (std::size_t i = 0; i < units; ++i) {
    char32_t c = unit(i);
    if (is_high_surrogate(c) && i + 1 < units && is_low_surrogate(unit(i + 1))) {
      c = first_supplementary + ((c & 0x3FFU) << 10U) + (unit(++i) & 0x3FFU);
    } else if (!is_scalar_value(c) && lone == LoneSurrogates::refuse) {
      throw Error(fmt::format("UTF-16 text has the lone surrogate {:04X}", std::uint32_t{c}),
                  sqlstate::character_not_in_repertoire);
    }
    end = write_utf8(end, c);
  }
  out.resize(static_cast<std::size_t>(end - out.data()));
}

}  // namespace sqlxml
