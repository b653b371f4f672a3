#pragma once

#include <bit>
#include <cstring>
#include <string_view>
#include <utility>

#include "sqlxml/base/scalars.hpp"

// Loads, stores and copies of raw bytes. A function that takes `out` writes there without a bounds check, and
// returns the end of what it wrote.
namespace sqlxml {

static_assert(std::endian::native == std::endian::little,
              "the codecs copy little-endian numbers as they are");

inline std::string_view as_chars(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_octets(std::string_view text) { return std::as_bytes(std::span(text)); }

/// Reads a number from `size` bytes. If that is less than the size of `Number`, the high bytes are zero.
template <class Number>
Number load_little_endian(const char* in, std::size_t size = sizeof(Number)) {
  Number number{};
  std::memcpy(&number, in, size);
  return number;
}

/// Writes the `size` low bytes of a number.
template <class Number>
char* store_little_endian(char* out, Number number, std::size_t size = sizeof(Number)) {
  std::memcpy(out, &number, size);
  return out + size;
}

/// A 64-bit word whose eight bytes all equal `byte`.
constexpr std::uint64_t in_each_byte(std::uint8_t byte) { return 0x0101'0101'0101'0101U * byte; }

/// Loads the start and the end of `text` as two words, which may overlap. For a text of up to 16 bytes they
/// cover every byte; for a longer one, they are its first eight and its last eight.
inline std::pair<std::uint64_t, std::uint64_t> load_both_ends(std::string_view text) {
  const auto ends = [&]<class Word>(Word) -> std::pair<std::uint64_t, std::uint64_t> {
    return {load_little_endian<Word>(text.data()),
            load_little_endian<Word>(text.data() + text.size() - sizeof(Word))};
  };
  if (text.size() >= 8) return ends(std::uint64_t{});
  if (text.size() >= 4) return ends(std::uint32_t{});
  if (text.size() >= 2) return ends(std::uint16_t{});
  return text.empty() ? std::pair<std::uint64_t, std::uint64_t>() : ends(std::uint8_t{});
}

/// A quick hash of the size and the two ends of `text`, which suits names. Its high bits are the best mixed.
inline std::uint64_t hash_both_ends(std::string_view text) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  const auto [head, tail] = load_both_ends(text);
  return (head * golden_ratio + tail + text.size()) * golden_ratio;
}

/// The same as `a == b`, but short texts are compared without a call to memcmp.
inline bool equal_texts(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a.size() <= 16 ? load_both_ends(a) == load_both_ends(b) : a == b);
}

/// Copies a text of between `width` and twice `width` bytes, with two fixed-size moves that may overlap.
template <std::size_t width>
void copy_both_ends(char* out, std::string_view text) {
  std::memcpy(out, text.data(), width);
  std::memcpy(out + text.size() - width, text.data() + text.size() - width, width);
}

/// A memcpy that is inlined for short texts. Most are names and short values, for which the call would cost
/// more than the copy.
[[gnu::always_inline]] inline char* copy_text(char* out, std::string_view text) {
  const std::size_t size = text.size();
  if (size > 32) {
    std::memcpy(out, text.data(), size);
  } else if (size >= 16) {
    copy_both_ends<16>(out, text);
  } else if (size >= 8) {
    copy_both_ends<8>(out, text);
  } else if (size >= 4) {
    copy_both_ends<4>(out, text);
  } else if (size >= 2) {
    copy_both_ends<2>(out, text);
  } else if (size == 1) {
    *out = text.front();
  }
  return out + size;
}

}  // namespace sqlxml
