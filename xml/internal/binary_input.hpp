#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/byte_cursor.hpp"
#include "base/internal/input_buffer.hpp"
#include "base/internal/messages.hpp"
#include "sqlxml/xml/atom.hpp"
#include "xml/internal/limit_checks.hpp"

namespace sqlxml {

/// A callback for `inspect`, which receives the end offset of each token and a description of it.
using TokenTrace = std::function<void(std::uint64_t end_offset, std::string_view meaning)>;

inline std::string describe_value(std::string_view token_name, const Atom& atom) {
  return fmt::format("{} {}", token_name, quote_value(to_string(atom)));
}

/// The input of the MS-BINXML and MC-NBFX readers. To ByteCursor it adds what the two formats have in common:
/// variable-length integers, the limit on a value's size, and the trace for `inspect`.
class BinaryInput : public ByteCursor<BinaryInput, InputBuffer> {
 public:
  BinaryInput(ByteSource& source, const ReadLimits& limits, TokenTrace trace)
      : ByteCursor(std::in_place, source), limits_(limits), trace_(std::move(trace)) {}

  const ReadLimits& limits() const { return limits_; }

  /// Reports the token that was just read to the trace. Without a trace, `describe` is not called.
  template <class Describe>
  void explain(const Describe& describe) const {
    if (trace_) [[unlikely]]
      trace(describe);
  }
  bool is_traced() const { return static_cast<bool>(trace_); }

  bool at_end() { return input().peek(1).empty(); }
  std::uint64_t offset() const { return input().offset(); }
  std::string name() const { return input().name(); }

  /// Like `bytes`, but for a size that was read from the input, and so must be checked against the limit.
  std::string_view value_bytes(std::size_t size) {
    check_value_bytes(size, limits_);
    return bytes(size);
  }

  /// Consumes the next byte if it is already in memory and equals `expected`. This never refills the buffer,
  /// so earlier views stay valid.
  bool take_buffered(char expected) {
    const bool is_next = unread().starts_with(expected);
    if (is_next) input().skip(1);
    return is_next;
  }

  /// Reads an integer of at most `max_bits` bits that is stored seven bits to a byte, low bits first.
  std::uint64_t varint(unsigned max_bits) { return peek_byte() < 0x80 ? byte() : long_varint(max_bits); }

 private:
  friend ByteCursor;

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

  [[noreturn, gnu::noinline]] static void fail_cut_short(std::size_t missing) {
    throw Error(fmt::format("the input is cut short: at least {} more byte(s) must follow", missing));
  }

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
