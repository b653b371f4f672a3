// Allocates handles, and turns their diagnostics into errors.

#include "sources/odbc/src/handle.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/internal/messages.hpp"

namespace sqlxml::odbc {
namespace {

/// The classes 00, 01 and 02 are success, warning and no data.
bool is_error_record(const DiagnosticRecord& record) {
  const std::string_view category = std::string_view(record.sqlstate).substr(0, 2);
  return category != "00" && category != "01" && category != "02";
}

}  // namespace

bool DriverError::is_unsupported() const {
  return diagnostic().sqlstate == "IM001" || diagnostic().sqlstate == "HYC00";
}

bool DriverError::is_transient() const {
  // A lost connection, a rollback, an interruption, a lack of memory, a cancellation and a timeout.
  constexpr auto states = std::to_array<std::string_view>({"08", "40", "70", "HY001", "HY008", "HYT"});
  return std::ranges::any_of(
      states, [&](std::string_view state) { return diagnostic().sqlstate.starts_with(state); });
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
  // The records go by row, so a warning about an earlier row of a block comes before the error.
  const auto error = std::ranges::find_if(records, is_error_record);
  throw DriverError(error == records.end() ? records.back() : *error);
}

}  // namespace sqlxml::odbc
