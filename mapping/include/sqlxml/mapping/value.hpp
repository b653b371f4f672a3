#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <variant>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml {

struct Null {};

/// A year-month interval has only months, and a day-time interval none. Each part carries the sign.
struct Interval {
  std::int64_t months = 0;
  std::int64_t seconds = 0;
  std::int64_t picoseconds = 0;
};

struct Members;

/// An SQL value. It owns nothing: text (UTF-8), bytes and members are views, usually into a RowBatch.
///
/// A value need not be of its column's own type. It is cast if that loses nothing, so 2.5 suits a
/// DECIMAL(4,2) and "2024-02-29" a DATE. XML, and numbers of over 38 digits, are text.
using Value = std::variant<Null, bool, std::int64_t, std::uint64_t, float, double, Decimal, std::string_view,
                           Bytes, Date, Time, Timestamp, Interval, Uuid, Members>;

/// The fields of a row, or the elements of an array or multiset.
struct Members {
  const Value* first = nullptr;
  std::size_t count = 0;
};

inline Members members_of(std::span<const Value> values) { return {values.data(), values.size()}; }
inline std::span<const Value> values_of(Members members) { return {members.first, members.count}; }
inline bool is_null(const Value& value) { return std::holds_alternative<Null>(value); }

}  // namespace sqlxml
