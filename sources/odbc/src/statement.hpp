#pragma once

// Runs an ODBC statement, describes its result, and reads that result one value at a time.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/odbc/src/connection.hpp"
#include "sources/odbc/src/handle.hpp"
#include "sources/odbc/src/type_codes.hpp"

namespace sqlxml::odbc {

class Statement {
 public:
  explicit Statement(const Connection& connection);

  void execute(const std::string& sql) const;

  /// The columns that `sql` would give, without running it.
  std::vector<ColumnDescription> describe(const std::string& sql) const;

  /// The columns of the statement that was last prepared or run.
  std::vector<ColumnDescription> columns() const;
  std::size_t column_count() const;
  std::vector<std::string> column_names() const;

  /// Moves to the next row or block, and returns false at the end. Throws if the driver reports that it
  /// truncated a value.
  bool fetch() const;

  /// Called after the last row. Throws for an error that follows the rows, and for a second result.
  void check_end() const;

  /// The remaining rows of the result, as text. A null is an empty string.
  std::vector<std::vector<std::string>> text_rows() const;

  /// Sets `bytes` to the whole value of a column in the current row, fetching it in pieces. Returns false for
  /// a null.
  bool read_whole(std::size_t column, SQLSMALLINT c_type, std::string& bytes) const;

  /// Returns whether the driver accepted the value unchanged.
  bool try_to_set(SQLINTEGER attribute, SQLPOINTER value) const;

  const Handle& handle() const { return handle_; }

  /// As Handle::check.
  bool check(SQLRETURN code) const { return handle_.check(code); }

 private:
  ColumnDescription describe_column(SQLUSMALLINT number) const;
  /// What SQLDescribeCol reports, which lacks the name of the type and whether it is unsigned.
  ColumnDescription basic_description(SQLUSMALLINT number) const;
  std::string text_attribute(SQLUSMALLINT number, SQLUSMALLINT attribute) const;
  bool has_warning(SQLRETURN code, std::string_view state) const;
  void refuse_loss(SQLRETURN code) const;

  Handle handle_;
  TextEncoding value_encoding_;
};

constexpr SQLSMALLINT text_c_type(TextEncoding encoding) {
  return encoding == TextEncoding::wide ? SQL_C_WCHAR : SQL_C_CHAR;
}

/// The size of the zero that a driver puts after a value of this C type.
constexpr std::size_t terminator_size(SQLSMALLINT c_type) {
  if (c_type == SQL_C_WCHAR) return sizeof(SQLWCHAR);
  return c_type == SQL_C_CHAR ? 1 : 0;
}

/// The size of every value of this C type, or 0 for a string.
constexpr std::size_t fixed_size(SQLSMALLINT c_type) {
  switch (c_type) {
    case SQL_C_BIT: return 1;
    case SQL_C_FLOAT: return sizeof(float);
    case SQL_C_DOUBLE: return sizeof(double);
    case SQL_C_SBIGINT:
    case SQL_C_UBIGINT: return sizeof(SQLBIGINT);
    default: return 0;
  }
}

}  // namespace sqlxml::odbc
