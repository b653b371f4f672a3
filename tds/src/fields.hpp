#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>

#include "base/internal/byte_cursor.hpp"
#include "base/internal/input_buffer.hpp"

// The numbers and counted strings that messages are made of (MS-SSTDS 2.2.5.1 and 2.2.5.2).
namespace sqlxml::tds {

/// The input of a FieldReader: either bytes in memory, or the unread part of a stream. It only looks ahead
/// in a stream and never consumes from it, so the caller can read the same fields again.
class LookAheadInput {
 public:
  explicit LookAheadInput(std::string_view bytes) : bytes_(bytes) {}
  explicit LookAheadInput(InputBuffer& stream) : bytes_(stream.buffered()), stream_(&stream) {}

  std::string_view peek(std::size_t size) {
    if (size > bytes_.size() - offset_) return refill(size);
    return {bytes_.data() + offset_, size};
  }
  void skip(std::size_t size) { offset_ += size; }
  std::string_view buffered() const { return {bytes_.data() + offset_, bytes_.size() - offset_}; }

  std::size_t offset() const { return offset_; }
  bool has_refilled() const { return has_refilled_; }

 private:
  std::string_view refill(std::size_t size);

  std::string_view bytes_;
  std::size_t offset_ = 0;
  InputBuffer* stream_ = nullptr;
  bool has_refilled_ = false;
};

/// Reads the fields of a message.
class FieldReader : public ByteCursor<FieldReader, LookAheadInput> {
 public:
  explicit FieldReader(std::string_view bytes) : ByteCursor(std::in_place, bytes) {}
  /// Consumes nothing from `stream`. The caller skips `offset()` bytes once it has all that it wants.
  explicit FieldReader(InputBuffer& stream) : ByteCursor(std::in_place, stream) {}

  std::size_t offset() const { return input().offset(); }
  bool at_end() const { return unread().empty(); }
  void expect_end() const;

  /// Whether a read has refilled the stream's buffer, which invalidates the views returned before it.
  bool has_refilled() const { return input().has_refilled(); }

  std::uint16_t word() { return little_endian<std::uint16_t>(); }

  /// Reads a length of the type `Length`, and then that many bytes.
  template <class Length>
  std::string_view counted() {
    return bytes(little_endian<Length>());
  }
  /// Reads a B_VARCHAR, which is a string with a length of one byte.
  std::string short_string() { return std::string(counted<std::uint8_t>()); }

 private:
  friend ByteCursor;

  [[noreturn]] static void fail_cut_short(std::size_t missing);
};

/// Throws if `size` is over `limit`. `what` names the field in the error, as in "a name".
void check_size(std::size_t size, std::size_t limit, std::string_view what);

template <class Length>
void put_length(std::string& out, std::size_t size, std::string_view what) {
  check_size(size, std::numeric_limits<Length>::max(), what);
  append_little_endian(out, static_cast<Length>(size));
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
