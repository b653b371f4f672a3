#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/input_buffer.hpp"
#include "base/internal/messages.hpp"
#include "sqlxml/xml/atom.hpp"
#include "xml/internal/limit_checks.hpp"

namespace sqlxml {

/// Is told where each token ends, and what it means.
using TokenTrace = std::function<void(std::uint64_t end_offset, std::string_view meaning)>;

inline std::string describe_value(std::string_view token_name, const Atom& atom) {
  return fmt::format("{} {}", token_name, quote_value(to_string(atom)));
}

/// The fields that both binary formats are made of. Each read throws if the input ends inside it.
class BinaryInput {
 public:
  BinaryInput(ByteSource& source, const ReadLimits& limits, TokenTrace trace)
      : buffer_(source), limits_(limits), trace_(std::move(trace)) {}

  const ReadLimits& limits() const { return limits_; }

  /// Marks the end of a token. `describe` is called only if someone listens.
  template <class Describe>
  void explain(const Describe& describe) const {
    if (trace_) [[unlikely]]
      trace(describe);
  }

  bool at_end() { return buffer_.peek(1).empty(); }
  std::uint64_t offset() const { return buffer_.offset(); }
  std::string name() const { return buffer_.name(); }

  /// Valid until the next read.
  std::string_view bytes(std::size_t size) {
    const std::string_view field = peek(size);
    buffer_.skip(size);
    return field;
  }

  /// As `bytes`, for a size that the input gave.
  std::string_view value_bytes(std::size_t size) {
    check_value_bytes(size, limits_);
    return bytes(size);
  }

  /// What has arrived already. Unlike a read, neither of these ends the life of a view.
  std::string_view buffered() const { return buffer_.buffered(); }
  bool take_buffered(char expected) {
    const bool is_next = buffered().starts_with(expected);
    if (is_next) buffer_.skip(1);
    return is_next;
  }

  bool is_traced() const { return static_cast<bool>(trace_); }

  std::uint8_t peek_byte() { return octet(peek(1).front()); }
  std::uint8_t byte() { return octet(bytes(1).front()); }

  /// Little-endian, from `size` bytes.
  template <class Number>
  Number number(std::size_t size = sizeof(Number)) {
    return load_little_endian<Number>(bytes(size).data(), size);
  }

  /// Seven bits a byte, low bits first, for a value of at most `max_bits` bits.
  std::uint64_t varint(unsigned max_bits) { return peek_byte() < 0x80 ? byte() : long_varint(max_bits); }

 private:
  [[gnu::noinline]] std::uint64_t long_varint(unsigned max_bits) {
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

  template <class Describe>
  [[gnu::cold, gnu::noinline]] void trace(const Describe& describe) const {
    trace_(offset(), describe());
  }

  std::string_view peek(std::size_t size) {
    const std::string_view field = buffer_.peek(size);
    if (field.size() < size) fail_cut_short(size - field.size());
    return field;
  }

  [[noreturn, gnu::noinline]] static void fail_cut_short(std::size_t missing) {
    throw Error(fmt::format("the input is cut short: at least {} more byte(s) must follow", missing));
  }

  InputBuffer buffer_;
  ReadLimits limits_;
  TokenTrace trace_;
};

inline constexpr std::size_t max_varint_bytes = 10;

inline char* write_varint(char* out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7U) *out++ = static_cast<char>(value | 0x80U);
  *out++ = static_cast<char>(value);
  return out;
}

}  // namespace sqlxml
