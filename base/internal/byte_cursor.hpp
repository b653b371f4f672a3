#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/internal/bytes.hpp"

// Reading and appending the fixed-size fields that every binary format is made of.
namespace sqlxml {

/// Input that is all in memory, which must outlive it. It has the same `peek` and `skip` as InputBuffer.
class MemoryInput {
 public:
  explicit MemoryInput(std::string_view bytes) : rest_(bytes) {}

  std::string_view peek(std::size_t size) const {
    if (size > rest_.size()) return rest_;
    return {rest_.data(), size};
  }
  void skip(std::size_t size) { rest_.remove_prefix(size); }
  std::string_view buffered() const { return rest_; }

 private:
  std::string_view rest_;
};

/// Reads bytes and numbers from the front of an input. A read that the input is too short for throws, and
/// consumes nothing.
///
/// Each format derives its own `Reader` from this, and gives it `fail_cut_short(missing_bytes)`, which throws
/// that format's error. `Input` has the `peek`, `skip` and `buffered` of InputBuffer. Both are template
/// arguments because the row loops need every read to be inlined.
///
/// A view that this returns is valid as long as the result of `Input::peek`: for a stream, until the next
/// read.
template <class Reader, class Input = MemoryInput>
class ByteCursor {
 public:
  /// The unread bytes that are already in memory. For a MemoryInput, that is all of them.
  std::string_view unread() const { return input_.buffered(); }

  /// The next `size` bytes, without consuming them.
  [[gnu::always_inline]] std::string_view peek(std::size_t size) {
    const std::string_view field = input_.peek(size);
    if (field.size() < size) static_cast<const Reader&>(*this).fail_cut_short(size - field.size());
    return {field.data(), size};
  }

  [[gnu::always_inline]] std::string_view bytes(std::size_t size) {
    const std::string_view field = peek(size);
    input_.skip(size);
    return field;
  }

  [[gnu::always_inline]] std::uint8_t peek_byte() { return static_cast<std::uint8_t>(peek(1).front()); }
  [[gnu::always_inline]] std::uint8_t byte() { return static_cast<std::uint8_t>(bytes(1).front()); }

  /// If `size` is less than the size of `Number`, the high bytes are zero.
  template <class Number>
  [[gnu::always_inline]] Number little_endian(std::size_t size = sizeof(Number)) {
    return load_little_endian<Number>(bytes(size).data(), size);
  }

  template <class Number>
  [[gnu::always_inline]] Number big_endian() {
    std::array<char, sizeof(Number)> reversed{};
    std::ranges::reverse_copy(bytes(sizeof(Number)), reversed.begin());
    return std::bit_cast<Number>(reversed);
  }

 protected:
  /// `source` is the argument of Input's constructor.
  template <class Source>
  ByteCursor(std::in_place_t /*unused*/, Source&& source) : input_(std::forward<Source>(source)) {}

  Input& input() { return input_; }
  const Input& input() const { return input_; }

 private:
  Input input_;
};

template <class Number>
void append_little_endian(std::string& out, Number number) {
  const auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
  out.append(bytes.data(), bytes.size());
}

template <class Number>
void append_little_endian(std::vector<std::byte>& out, Number number) {
  out.resize(out.size() + sizeof number);
  std::memcpy(&out[out.size() - sizeof number], &number, sizeof number);
}

template <class Number>
void append_big_endian(std::string& out, Number number) {
  auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
  std::ranges::reverse(bytes);
  out.append(bytes.data(), bytes.size());
}

}  // namespace sqlxml
