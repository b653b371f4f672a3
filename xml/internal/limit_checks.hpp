#pragma once

#include <fmt/format.h>

#include "sqlxml/base/error.hpp"
#include "sqlxml/xml/limits.hpp"

// The checks of ReadLimits, which throw an error that names the option for raising the limit.
namespace sqlxml {

/// How many elements a reader's fast loop delivers before `read_some` returns.
inline constexpr int max_leaves_at_once = 256;

/// Roughly the memory that an entry of a name table takes besides its text.
inline constexpr std::size_t name_entry_bytes = 64;

inline void check_depth(std::size_t depth, const ReadLimits& limits) {
  if (depth <= limits.max_depth) return;
  throw Error(
      fmt::format("the nesting passes the limit of {} levels; --max-depth raises it", limits.max_depth));
}

inline void check_name_bytes(std::size_t size, const ReadLimits& limits) {
  if (size <= limits.max_name_bytes) return;
  throw Error(
      fmt::format("the names pass the limit of {} bytes; --max-name-bytes raises it", limits.max_name_bytes));
}

inline void check_value_bytes(std::size_t size, const ReadLimits& limits) {
  if (size <= limits.max_value_bytes) return;
  throw Error(fmt::format("a value of {} bytes passes the limit of {}; --max-value-bytes raises it", size,
                          limits.max_value_bytes));
}

}  // namespace sqlxml
