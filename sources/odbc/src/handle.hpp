#pragma once

// ODBC's handles, and the diagnostics that a call leaves on them.

#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/internal/database_error.hpp"
#include "sources/odbc/src/text_arguments.hpp"

namespace sqlxml::odbc {

struct DiagnosticRecord {
  std::string sqlstate{};
  SQLINTEGER native_code = 0;
  std::string message{};
};

class DriverError final : public DatabaseError {
 public:
  explicit DriverError(const DiagnosticRecord& record)
      : DatabaseError(record.message, record.sqlstate, record.native_code) {}

  /// Whether the driver lacks the function or the feature.
  bool is_unsupported() const;
};

/// Owns an environment, a connection or a statement.
class Handle {
 public:
  /// Allocates an environment. `encoding` chooses the narrow or the wide functions, for it and all the
  /// handles under it.
  explicit Handle(TextEncoding encoding);
  Handle(SQLSMALLINT kind, const Handle& parent);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { SQLFreeHandle(kind_, handle_); }

  SQLHANDLE get() const { return handle_; }
  TextEncoding encoding() const { return encoding_; }

  /// Calls the narrow or the wide form of a function on this handle.
  template <class Narrow, class Wide, class... Arguments>
  SQLRETURN call(Narrow narrow, Wide wide, Arguments&&... arguments) const {
    return encoding_ == TextEncoding::utf8 ? narrow(handle_, arguments...) : wide(handle_, arguments...);
  }

  /// The diagnostic records of the last call on this handle.
  std::vector<DiagnosticRecord> diagnostics() const;

  /// Throws a DriverError if the call failed, or if it left an error record despite its return code. Returns
  /// false for SQL_NO_DATA.
  bool check(SQLRETURN code) const;

  /// The same, but it trusts a return code of success and ignores any error records.
  bool check_code(SQLRETURN code) const;

 private:
  SQLSMALLINT kind_;
  TextEncoding encoding_;
  SQLHANDLE handle_ = SQL_NULL_HANDLE;
};

/// ODBC passes small numbers where it declares pointers.
inline SQLPOINTER as_attribute(SQLULEN number) {
  return reinterpret_cast<SQLPOINTER>(number);  // NOLINT(performance-no-int-to-ptr): never dereferenced
}

}  // namespace sqlxml::odbc
