#include "base/internal/unicode.hpp"

#include <fmt/format.h>
#include <unicode/utf16.h>
#include <unicode/utf8.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/kernels.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

constexpr bool is_continuation(char c) { return (octet(c) & 0xC0U) == 0x80; }

char* write_utf8(char* out, char32_t code_point) {
  std::size_t size = 0;
  U8_APPEND_UNSAFE(reinterpret_cast<std::uint8_t*>(out), size, code_point);
  return out + size;
}

/// Converts leading ASCII to UTF-16LE, and returns the number of characters converted. It works on blocks, so
/// it may stop before the ASCII ends.
std::size_t widen_ascii_prefix(char* out, std::string_view text) {
  if (text.size() < 4 || !is_ascii(text.substr(0, 4))) return 0;
  std::size_t at = text.size() >= min_kernel_bytes ? kernels().widen_ascii(text, out) : 0;
  for (; at < text.size(); at += 4) {
    const std::size_t from = std::min(at, text.size() - 4);
    std::uint64_t word = load_little_endian<std::uint32_t>(&text[from]);
    if ((word & in_each_byte(0x80)) != 0) return at;
    word = (word | word << 16U) & 0x0000'FFFF'0000'FFFFU;
    store_little_endian(out + 2 * from, (word | word << 8U) & 0x00FF'00FF'00FF'00FFU);
  }
  return text.size();
}

/// The same in the other direction, from UTF-16LE to ASCII.
std::size_t narrow_ascii_prefix(char* out, std::string_view bytes) {
  constexpr std::uint64_t beyond_ascii = 0xFF80'FF80'FF80'FF80U;
  if (bytes.size() < 8 || (load_little_endian<std::uint64_t>(bytes.data()) & beyond_ascii) != 0) return 0;
  std::size_t at = bytes.size() >= 2 * min_kernel_bytes ? kernels().narrow_ascii(bytes, out) : 0;
  for (; at < bytes.size(); at += 8) {
    const std::size_t from = std::min(at, bytes.size() - 8);
    auto word = load_little_endian<std::uint64_t>(&bytes[from]);
    if ((word & beyond_ascii) != 0) return at / 2;
    word = (word | word >> 8U) & 0x0000'FFFF'0000'FFFFU;
    store_little_endian(out + from / 2, static_cast<std::uint32_t>(word | word >> 16U));
  }
  return bytes.size() / 2;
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
  auto [bits, last_bits] = load_both_ends(text);
  for (std::size_t at = 8; at + 8 < text.size(); at += 8)
    bits |= load_little_endian<std::uint64_t>(&text[at]);
  return ((bits | last_bits) & in_each_byte(0x80)) == 0;
}

std::size_t valid_prefix_size(std::string_view text, bool (*is_allowed)(char32_t)) {
  std::size_t at = 0;
  for (std::size_t next_kernel_call = U8_MAX_LENGTH; at < text.size();) {
    if (at >= next_kernel_call && text.size() - at >= min_kernel_bytes) {
      at += kernels().skip_xml_characters(text.substr(at));
      next_kernel_call = at + min_kernel_bytes;
      continue;
    }
    const auto [c, size, is_valid] = decode_utf8(text.substr(at));
    if (!is_valid || ((c < ' ' || c > replacement_character) && !is_allowed(c))) break;
    at += size;
  }
  return at;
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
    const std::size_t ascii_size = widen_ascii_prefix(out, utf8);
    out += 2 * ascii_size;
    utf8.remove_prefix(ascii_size);
    if (utf8.empty()) break;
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

char* write_utf16_as_utf8(char* out, std::string_view utf16_bytes, LoneSurrogates lone) {
  if (utf16_bytes.size() % 2 != 0) {
    throw Error("UTF-16 text has an odd number of bytes", sqlstate::character_not_in_repertoire);
  }
  const std::size_t units = utf16_bytes.size() / 2;
  const auto unit = [&](std::size_t i) -> char32_t {
    return load_little_endian<char16_t>(&utf16_bytes[2 * i]);
  };
  for (std::size_t i = 0; i < units; ++i) {
    const std::size_t ascii_size = narrow_ascii_prefix(out, utf16_bytes.substr(2 * i));
    out += ascii_size;
    i += ascii_size;
    if (i == units) break;
    char32_t c = unit(i);
    if (is_high_surrogate(c) && i + 1 < units && is_low_surrogate(unit(i + 1))) {
      ++i;
      c = first_supplementary + ((c & 0x3FFU) << 10U) + (unit(i) & 0x3FFU);
    } else if (!is_scalar_value(c) && lone == LoneSurrogates::refuse) {
      throw Error(fmt::format("UTF-16 text has the lone surrogate {:04X}", std::uint32_t{c}),
                  sqlstate::character_not_in_repertoire);
    }
    out = write_utf8(out, c);
  }
  return out;
}

void append_utf16_as_utf8(std::string& out, std::string_view utf16_bytes, LoneSurrogates lone) {
  const std::size_t old_size = out.size();
  out.resize(old_size + max_utf8_size(utf16_bytes));
  out.resize(static_cast<std::size_t>(write_utf16_as_utf8(&out[old_size], utf16_bytes, lone) - out.data()));
}

}  // namespace sqlxml
