#pragma once

#include <string>
#include <vector>

#include <fmt/format.h>

#include "base/internal/bytes.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {

[[noreturn]] inline void fail_at_byte(std::size_t offset, std::string message) {
  throw Error(std::move(message), sqlstate::data_exception, {.byte_offset = offset});
}

/// Reads a value that is whole in memory. `what` names a field for the error if it is cut short.
class ByteCursor {
 public:
  explicit ByteCursor(Bytes bytes) : bytes_(bytes) {}

  std::size_t offset() const { return offset_; }
  std::size_t left() const { return bytes_.size() - offset_; }

  Bytes take(std::size_t size, std::string_view what) {
    if (size > left()) fail_at_byte(offset_, fmt::format("the value is cut short in {}", what));
    offset_ += size;
    return bytes_.subspan(offset_ - size, size);
  }

  template <class Number>
  Number little_endian(std::string_view what) {
    return load_little_endian<Number>(as_chars(take(sizeof(Number), what)).data());
  }

  /// Throws unless there is room for the `count` that was just read, with `item_bytes` for each.
  void check_count(std::uint32_t count, std::size_t item_bytes, std::string_view items) const {
    if (count <= left() / item_bytes) return;
    fail_at_byte(offset_ - sizeof count,
                 fmt::format("the count of {} is {}, but only {} bytes follow", items, count, left()));
  }

 private:
  Bytes bytes_;
  std::size_t offset_ = 0;
};

template <class Number>
void append_little_endian(std::vector<std::byte>& out, Number number) {
  out.resize(out.size() + sizeof number);
  std::memcpy(&out[out.size() - sizeof number], &number, sizeof number);
}

}  // namespace sqlxml::clr
