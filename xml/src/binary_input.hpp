#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/bytes.hpp"
#include "base/src/input_buffer.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {

/// The fields that both binary formats are made of. Each read throws if the input ends inside it.
class BinaryInput {
 public:
  explicit BinaryInput(ByteSource& source) : buffer_(source) {}

  bool at_end() { return buffer_.peek(1).empty(); }
  std::uint64_t offset() const { return buffer_.offset(); }
  std::string name() const { return buffer_.name(); }

  /// Valid until the next read.
  std::string_view bytes(std::size_t size) {
    const std::string_view field = peek(size);
    buffer_.skip(size);
    return field;
  }

  std::uint8_t peek_byte() { return octet(peek(1).front()); }
  std::uint8_t byte() { return octet(bytes(1).front()); }

  /// Little-endian, from `size` bytes.
  template <class Number>
  Number number(std::size_t size = sizeof(Number)) {
    return load_little_endian<Number>(bytes(size).data(), size);
  }

  /// Seven bits a byte, low bits first, for a value of at most `max_bits` bits.
  std::uint64_t varint(unsigned max_bits) {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift <= max_bits; shift += 7) {
      const std::uint8_t next = byte();
      const std::uint64_t bits = next & 0x7FU;
      if (max_bits - shift < 7 && (bits >> (max_bits - shift)) != 0) break;
      value |= bits << shift;
      if (next < 0x80) return value;
    }
    throw Error(fmt::format("a multi-byte integer has more than {} bits", max_bits));
  }

 private:
  std::string_view peek(std::size_t size) {
    const std::string_view field = buffer_.peek(size);
    if (field.size() < size) throw cut_short(size - field.size());
    return field;
  }

  static Error cut_short(std::size_t missing) {
    return Error(fmt::format("the input is cut short: at least {} more byte(s) must follow", missing));
  }

  InputBuffer buffer_;
};

inline constexpr std::size_t max_varint_bytes = 10;

inline char* write_varint(char* out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7U) *out++ = static_cast<char>(value | 0x80U);
  *out++ = static_cast<char>(value);
  return out;
}

/// Between the order of a UUID's text and Microsoft's, whose first three groups are little-endian.
inline Uuid swap_guid_order(Uuid uuid) {
  auto* bytes = uuid.bytes.data();
  std::reverse(bytes, bytes + 4);
  std::reverse(bytes + 4, bytes + 6);
  std::reverse(bytes + 6, bytes + 8);
  return uuid;
}

}  // namespace sqlxml
