#pragma once

// Checks on the memory that a driver writes to. We fill it with a pattern first. Afterwards the pattern shows
// whether the driver wrote past the end of a buffer, or left something unwritten.

#include <cstddef>
#include <cstdint>
#include <string_view>

#include <sqlext.h>

#include "sqlxml/base/error.hpp"

namespace sqlxml::odbc {

inline constexpr char guard_byte = 0x5A;

/// How much of the pattern is checked after each call.
inline constexpr std::size_t guard_bytes = 32;

/// A length or a count that the driver has not set.
inline constexpr auto unwritten = static_cast<SQLLEN>(0x5A5A'5A5A'5A5A'5A5A);

/// Throws unless `guard`, which must not be empty, still has the pattern. Its bytes are all equal if it
/// equals itself shifted by one, which is a quick comparison.
inline void check_guard(std::string_view guard) {
  if (guard.front() != guard_byte || !guard.starts_with(guard.substr(1)))
    throw Error("the ODBC driver wrote past the end of a buffer");
}

/// Refuses a length or a count of which the driver set only the lower half.
inline void check_width(SQLLEN number) {
  if (number != unwritten && std::int64_t{number} >> 32U == 0x5A5A'5A5A) {
    throw Error(
        "the ODBC driver writes 32-bit lengths where unixODBC has 64 bits; use a build of it for 64-bit "
        "SQLLEN, such as Db2's libdb2o.so");
  }
}

/// Refuses an indicator that is not a length, a null or an unknown length.
inline void check_indicator(SQLLEN indicator) {
  check_width(indicator);
  if (indicator == unwritten || (indicator < 0 && indicator != SQL_NULL_DATA && indicator != SQL_NO_TOTAL))
    throw Error("the ODBC driver gave no valid length for a value");
}

}  // namespace sqlxml::odbc
