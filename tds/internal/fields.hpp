#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>

#include "base/internal/bytes.hpp"
#include "base/internal/input_buffer.hpp"

// 2.2.5.1 and 2.2.5.2: the numbers and counted strings that messages are made of.
namespace sqlxml::tds {

/// Each read throws if the bytes end inside it.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : bytes_(bytes) {}
  /// Looks ahead in `stream` as far as it must, and skips nothing.
  explicit FieldReader(InputBuffer& stream) : bytes_(stream.buffered()), stream_(&stream) {}

  std::size_t offset() const { return offset_; }
  std::string_view unread() const { return bytes_.substr(offset_); }
  bool at_end() const { return offset_ == bytes_.size(); }
  void expect_end() const;

  /// Whether the stream's buffer was refilled, which spoils all views from before.
  bool has_refilled() const { return has_refilled_; }

  std::string_view bytes(std::size_t size) {
    if (size > bytes_.size() - offset_) refill(size);
    return {bytes_.data() + std::exchange(offset_, offset_ + size), size};
  }

  template <class Number>
  Number number() {
    return load_little_endian<Number>(bytes(sizeof(Number)).data());
  }
  std::uint8_t byte() { return number<std::uint8_t>(); }
  std::uint16_t word() { return number<std::uint16_t>(); }
  std::uint16_t big_endian_word() { return __builtin_bswap16(word()); }

  template <class Length>
  std::string_view counted() {
    return bytes(number<Length>());
  }
  /// B_VARCHAR.
  std::string short_string() { return std::string(counted<std::uint8_t>()); }

 private:
  void refill(std::size_t size);

  std::string_view bytes_;
  std::size_t offset_ = 0;
  InputBuffer* stream_ = nullptr;
  bool has_refilled_ = false;
};

template <class Number>
void put_number(std::string& out, Number number) {
  std::array<char, sizeof(Number)> bytes{};
  store_little_endian(bytes.data(), number);
  out.append(bytes.data(), bytes.size());
}

inline void put_big_endian_word(std::string& out, std::uint16_t word) {
  put_number<std::uint16_t>(out, __builtin_bswap16(word));
}

/// Throws if `size` is over `limit`. `what` is the subject of the message.
void check_size(std::size_t size, std::size_t limit, std::string_view what);

template <class Length>
void put_length(std::string& out, std::size_t size, std::string_view what) {
  check_size(size, std::numeric_limits<Length>::max(), what);
  put_number(out, static_cast<Length>(size));
}

template <class Length>
void put_counted(std::string& out, std::string_view bytes, std::string_view what) {
  put_length<Length>(out, bytes.size(), what);
  out += bytes;
}

inline void put_name(std::string& out, std::string_view name) {
  put_counted<std::uint8_t>(out, name, "a name");
}

}  // namespace sqlxml::tds
