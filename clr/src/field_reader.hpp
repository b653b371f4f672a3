#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "base/internal/byte_cursor.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {

[[noreturn]] inline void fail_at_byte(std::size_t offset, std::string message) {
  throw Error(std::move(message), sqlstate::data_exception, {.byte_offset = offset});
}

/// Reads a stored CLR value. The error for a value that is cut short names the field, so each read starts
/// with `field`, as in `in.field("the version").byte()`.
class FieldReader : public ByteCursor<FieldReader> {
 public:
  explicit FieldReader(Bytes bytes) : ByteCursor(std::in_place, as_chars(bytes)), size_(bytes.size()) {}

  std::size_t offset() const { return size_ - left(); }
  std::size_t left() const { return unread().size(); }

  /// Names the field that is read next. `name` must stay valid until it has been read.
  FieldReader& field(std::string_view name) {
    field_name_ = name;
    return *this;
  }

  /// Checks a `count` that was just read: the rest of the value must have `item_bytes` for each item.
  void check_count(std::uint32_t count, std::size_t item_bytes, std::string_view items) const {
    if (count <= left() / item_bytes) return;
    fail_at_byte(offset() - sizeof count,
                 fmt::format("the count of {} is {}, but only {} bytes follow", items, count, left()));
  }

 private:
  friend ByteCursor;

  [[noreturn]] void fail_cut_short(std::size_t /*missing*/) const {
    fail_at_byte(offset(), fmt::format("the value is cut short in {}", field_name_));
  }

  std::size_t size_;
  std::string_view field_name_;
};

}  // namespace sqlxml::clr
