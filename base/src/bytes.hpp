#pragma once

#include <bit>
#include <cstring>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml {

static_assert(std::endian::native == std::endian::little,
              "the codecs copy little-endian numbers as they are");

inline std::string_view as_chars(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_octets(std::string_view text) { return std::as_bytes(std::span(text)); }

/// Reads a number from its `size` low bytes.
template <class Number>
Number load_little_endian(const char* in, std::size_t size = sizeof(Number)) {
  Number number{};
  std::memcpy(&number, in, size);
  return number;
}

/// Writes the `size` low bytes of a number. Like every function here that takes `out`, returns the new end.
template <class Number>
char* store_little_endian(char* out, Number number, std::size_t size = sizeof(Number)) {
  std::memcpy(out, &number, size);
  return out + size;
}

/// Copies from `width` to twice `width` bytes, in two moves that may overlap.
template <std::size_t width>
void copy_both_ends(char* out, std::string_view text) {
  std::memcpy(out, text.data(), width);
  std::memcpy(out + text.size() - width, text.data() + text.size() - width, width);
}

/// Most texts are names and short values, for which a call to memcpy costs more than the copy.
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
