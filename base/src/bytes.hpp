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

inline char* copy_text(char* out, std::string_view text) {
  if (!text.empty()) std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

}  // namespace sqlxml
