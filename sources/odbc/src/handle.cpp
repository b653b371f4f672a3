// Allocates handles, and turns their diagnostics into errors.

#include "sources/odbc/src/handle.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::odbc {
namespace {

bool is_error_record(const DiagnosticRecord& record) {
  return !record.sqlstate.starts_with(sqlstate::prefix::successful_completion) &&
         !record.sqlstate.starts_with(sqlstate::prefix::warning) &&
         !record.sqlstate.starts_with(sqlstate::prefix::no_data);
}

}  // namespace

bool DriverError::is_unsupported() const {
  return diagnostic().sqlstate == sqlstate::driver_lacks_function ||
         diagnostic().sqlstate == sqlstate::optional_feature_not_implemented;
}

Handle::Handle(TextEncoding encoding) : kind_(SQL_HANDLE_ENV), encoding_(encoding) {
  if (!SQL_SUCCEEDED(SQLAllocHandle(kind_, SQL_NULL_HANDLE, &handle_))) throw Error("ODBC cannot start");
}

Handle::Handle(SQLSMALLINT kind, const Handle& parent) : kind_(kind), encoding_(parent.encoding_) {
  parent.check_code(SQLAllocHandle(kind, parent.get(), &handle_));
}

std::vector<DiagnosticRecord> Handle::diagnostics() const {
  std::vector<DiagnosticRecord> records;
  for (SQLSMALLINT number = 1; number < std::numeric_limits<SQLSMALLINT>::max(); ++number) {
    TextBuffer state(encoding_);
    TextBuffer message(encoding_);
    SQLINTEGER native_code = 0;
    SQLSMALLINT size = 0;
    const auto read_with = [&](auto function) {
      return function(kind_, handle_, number, state, &native_code, message, TextBuffer::capacity - 1, &size);
    };
    const SQLRETURN code =
        encoding_ == TextEncoding::utf8 ? read_with(SQLGetDiagRec) : read_with(SQLGetDiagRecW);
    if (!SQL_SUCCEEDED(code)) break;
    records.push_back({state.to_utf8(), native_code, as_one_line(message.to_utf8())});
  }
  return records;
}

bool Handle::check(SQLRETURN code) const {
  if (code != SQL_SUCCESS_WITH_INFO && code != SQL_NO_DATA) return check_code(code);
  // FreeTDS returns success for a block of rows that a server's error cut short.
  const std::vector<DiagnosticRecord> records = diagnostics();
  if (const auto error = std::ranges::find_if(records, is_error_record); error != records.end())
    throw DriverError(*error);
  return code != SQL_NO_DATA;
}

bool Handle::check_code(SQLRETURN code) const {
  if (SQL_SUCCEEDED(code) || code == SQL_NO_DATA) return code != SQL_NO_DATA;
  const std::vector<DiagnosticRecord> records = diagnostics();
  if (records.empty()) throw DriverError({.message = "the ODBC driver failed, and gave no reason"});
  // The records are ordered by row, so a warning about an earlier row of a block can come before the error.
  const auto error = std::ranges::find_if(records, is_error_record);
  throw DriverError(error == records.end() ? records.back() : *error);
}

}  // namespace sqlxml::odbc
