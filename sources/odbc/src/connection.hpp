#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/odbc/src/type_codes.hpp"
#include "sources/src/sql_session.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::odbc {

/// Owns an environment, a connection or a statement.
class Handle {
 public:
  /// An environment.
  Handle();
  Handle(SQLSMALLINT kind, const Handle& parent);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { SQLFreeHandle(kind_, handle_); }

  SQLHANDLE get() const { return handle_; }

  /// Throws the driver's message for a failure. False for SQL_NO_DATA.
  bool check(SQLRETURN code) const;

 private:
  SQLSMALLINT kind_;
  SQLHANDLE handle_ = SQL_NULL_HANDLE;
};

/// UTF-8 as the wide text that ODBC's functions take.
class WideText {
 public:
  explicit WideText(std::string_view utf8);
  SQLWCHAR* get() { return units_.data(); }
  SQLWCHAR* get_or_null() { return units_.size() == 1 ? nullptr : get(); }

 private:
  std::vector<SQLWCHAR> units_;
};

/// ODBC passes small numbers where it declares pointers.
inline SQLPOINTER as_attribute(SQLULEN number) {
  return reinterpret_cast<SQLPOINTER>(number);  // NOLINT(performance-no-int-to-ptr): never dereferenced
}

/// A connection with autocommit off. Its transaction is rolled back at the end.
class Connection final : public SqlSession {
 public:
  explicit Connection(std::string_view connection);
  ~Connection() override;

  std::vector<TextRow> query(const std::string& sql) override;

  std::string info(SQLUSMALLINT kind) const;
  std::string current_catalog() const;

  /// Whether the driver took the setting.
  bool try_to_set(SQLINTEGER attribute, SQLULEN value) const;

  const Handle& handle() const { return connection_; }

 private:
  Handle environment_;
  Handle connection_;
};

class Statement {
 public:
  explicit Statement(const Connection& connection);

  void execute(const std::string& sql) const;

  /// The columns that `sql` would give, without running it.
  std::vector<ColumnDescription> describe(const std::string& sql) const;

  /// All that is left of the result, as text.
  std::vector<TextRow> text_rows() const;

  /// Sets `bytes` to the whole of a column of the current row, fetched in pieces. False for a null.
  bool read_whole(std::size_t column, SQLSMALLINT c_type, std::string& bytes) const;

  SQLHSTMT get() const { return handle_.get(); }
  bool check(SQLRETURN code) const { return handle_.check(code); }

 private:
  std::size_t column_count() const;

  Handle handle_;
};

/// The size of the zero that a driver puts after a value of this C type.
constexpr std::size_t terminator_size(SQLSMALLINT c_type) {
  if (c_type == SQL_C_WCHAR) return sizeof(SQLWCHAR);
  return c_type == SQL_C_CHAR ? 1 : 0;
}

}  // namespace sqlxml::odbc
