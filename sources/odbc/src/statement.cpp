// Runs and describes statements, and reads values through SQLGetData.

#include "sources/odbc/src/statement.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <string_view>

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/odbc/src/guards.hpp"

namespace sqlxml::odbc {
namespace {

constexpr std::size_t first_piece_bytes = 4096;

/// The length that a driver reports may be wrong, so each piece is at most this many times what has been read
/// so far.
constexpr std::size_t max_piece_growth = 16;

/// The size of a piece that has more data after it. Usually that is all of `room`. But a driver that will not
/// split a character ends the piece a few bytes early, so we look for its terminator.
std::size_t filled_size(const char* piece, std::size_t room, std::size_t terminator) {
  constexpr std::size_t max_unused_bytes = 4;
  const std::string_view zero("\0\0", terminator);
  for (std::size_t unused = 0; unused <= max_unused_bytes; unused += terminator) {
    if (std::string_view(piece + room - unused, terminator) == zero) return room - unused;
  }
  return room;
}

}  // namespace

Statement::Statement(const Connection& connection)
    : handle_(SQL_HANDLE_STMT, connection.handle()), value_encoding_(connection.value_encoding()) {}

void Statement::execute(const std::string& sql) const {
  check(handle_.call(SQLExecDirect, SQLExecDirectW, TextArgument(sql), SQL_NTS));
}

std::vector<ColumnDescription> Statement::describe(const std::string& sql) const {
  if (sql.empty()) throw not_a_query();
  check(handle_.call(SQLPrepare, SQLPrepareW, TextArgument(sql), SQL_NTS));
  return columns();
}

std::size_t Statement::column_count() const {
  SQLSMALLINT count = 0;
  check(SQLNumResultCols(handle_.get(), &count));
  return static_cast<std::size_t>(std::max<SQLSMALLINT>(count, 0));
}

std::vector<ColumnDescription> Statement::columns() const {
  std::vector<ColumnDescription> columns(column_count());
  for (std::size_t i = 0; i < columns.size(); ++i)
    columns[i] = describe_column(static_cast<SQLUSMALLINT>(i + 1));
  return columns;
}

std::vector<std::string> Statement::column_names() const {
  std::vector<std::string> names(column_count());
  for (std::size_t i = 0; i < names.size(); ++i)
    names[i] = basic_description(static_cast<SQLUSMALLINT>(i + 1)).name;
  return names;
}

ColumnDescription Statement::basic_description(SQLUSMALLINT number) const {
  TextBuffer name(handle_.encoding());
  SQLSMALLINT length = 0;
  SQLSMALLINT code = 0;
  SQLSMALLINT digits = 0;
  SQLSMALLINT nullable = SQL_NULLABLE_UNKNOWN;
  SQLULEN size = 0;
  check(handle_.call(SQLDescribeCol, SQLDescribeColW, number, name, TextBuffer::capacity, &length, &code,
                     &size, &digits, &nullable));
  if (name.may_be_cut())
    throw Error(fmt::format("the name of column {} is too long to be read through ODBC", number));
  return {.name = name.to_utf8(),
          .type_code = code,
          .size = static_cast<SQLLEN>(size) < 0 ? 0 : size,
          .decimal_digits = digits,
          .is_nullable = nullable != SQL_NO_NULLS};
}

ColumnDescription Statement::describe_column(SQLUSMALLINT number) const {
  ColumnDescription column = basic_description(number);
  // The attributes are optional. Microsoft's driver calls every CLR type "udt", and has the real name in an
  // attribute of its own.
  constexpr SQLUSMALLINT udt_type_name = 1220;
  if (column.type_code == sql_server_udt) column.type_name = text_attribute(number, udt_type_name);
  if (column.type_name.empty()) column.type_name = text_attribute(number, SQL_DESC_TYPE_NAME);
  SQLLEN is_unsigned = SQL_FALSE;
  handle_.call(SQLColAttribute, SQLColAttributeW, number, SQLUSMALLINT{SQL_DESC_UNSIGNED}, nullptr,
               SQLSMALLINT{0}, nullptr, &is_unsigned);
  column.is_unsigned = is_unsigned == SQL_TRUE;
  return column;
}

std::string Statement::text_attribute(SQLUSMALLINT number, SQLUSMALLINT attribute) const {
  TextBuffer text(handle_.encoding());
  SQLSMALLINT length = 0;
  SQLLEN unused = 0;
  const SQLRETURN code = handle_.call(SQLColAttribute, SQLColAttributeW, number, attribute, text.untyped(),
                                      TextBuffer::capacity_bytes, &length, &unused);
  return SQL_SUCCEEDED(code) ? text.to_utf8() : "";
}

bool Statement::try_to_set(SQLINTEGER attribute, SQLPOINTER value) const {
  return handle_.call(SQLSetStmtAttr, SQLSetStmtAttrW, attribute, value, 0) == SQL_SUCCESS;
}

bool Statement::has_warning(SQLRETURN code, std::string_view state) const {
  return code == SQL_SUCCESS_WITH_INFO &&
         std::ranges::any_of(handle_.diagnostics(),
                             [&](const DiagnosticRecord& record) { return record.sqlstate == state; });
}

void Statement::refuse_loss(SQLRETURN code) const {
  if (code != SQL_SUCCESS_WITH_INFO) return;
  for (const DiagnosticRecord& record : handle_.diagnostics()) {
    if (record.sqlstate == sqlstate::error_in_row) throw DriverError(record);
    if (record.sqlstate == sqlstate::string_right_truncation_warning ||
        record.sqlstate == sqlstate::fractional_truncation) {
      throw Error(fmt::format("the ODBC driver cut a value ({}); use --column-type", record.message),
                  record.sqlstate);
    }
  }
}

bool Statement::fetch() const {
  const SQLRETURN code = SQLFetch(handle_.get());
  if (!check(code)) return false;
  refuse_loss(code);
  return true;
}

void Statement::check_end() const {
  try {
    while (check(SQLMoreResults(handle_.get()))) {
      if (column_count() > 0) throw Error::usage("the query must return only one result");
    }
  } catch (const DriverError& error) {
    if (!error.is_unsupported()) throw;
  }
}

std::vector<std::vector<std::string>> Statement::text_rows() const {
  std::vector<std::vector<std::string>> rows;
  const std::size_t count = column_count();
  std::string bytes;
  while (count > 0 && fetch()) {
    std::vector<std::string>& row = rows.emplace_back(count);
    for (std::size_t i = 0; i < count; ++i) {
      if (!read_whole(i, text_c_type(value_encoding_), bytes)) continue;
      if (value_encoding_ == TextEncoding::utf8) {
        row[i] = bytes;
      } else {
        append_utf16_as_utf8(row[i], bytes, LoneSurrogates::keep);
      }
    }
  }
  return rows;
}

bool Statement::read_whole(std::size_t column, SQLSMALLINT c_type, std::string& bytes) const {
  const std::size_t terminator = terminator_size(c_type);
  const std::size_t number_size = fixed_size(c_type);
  std::size_t size = 0;
  std::size_t room = number_size > 0 ? sizeof(SQLBIGINT) : first_piece_bytes;
  bool is_more_promised = false;
  while (true) {
    bytes.resize(size + room + terminator + guard_bytes);
    char* piece = &bytes[size];
    std::memset(piece + room - sizeof(SQLBIGINT), guard_byte, sizeof(SQLBIGINT) + terminator + guard_bytes);
    SQLLEN left = unwritten;
    const SQLRETURN code = SQLGetData(handle_.get(), static_cast<SQLUSMALLINT>(column + 1), c_type, piece,
                                      static_cast<SQLLEN>(room + terminator), &left);
    check_guard({piece + room + terminator, guard_bytes});
    if (!check(code)) {
      // Some drivers report an empty string as SQL_NO_DATA on the first call.
      if (is_more_promised || number_size > 0)
        throw Error(
            fmt::format("the ODBC driver did not give the whole of a value of column {}", column + 1));
      break;
    }
    check_indicator(left);
    if (left == SQL_NULL_DATA) return false;
    const std::size_t length = number_size > 0 ? number_size : static_cast<std::size_t>(left);
    is_more_promised = left != SQL_NO_TOTAL && length > room;
    // Some drivers report the length of this piece rather than of all that is left. So after a full piece,
    // only the truncation warning shows that there is more.
    if (number_size > 0 || length < room ||
        (length == room && !has_warning(code, sqlstate::string_right_truncation_warning))) {
      if (has_warning(code, sqlstate::fractional_truncation)) refuse_loss(code);
      size += length;
      break;
    }
    size += filled_size(piece, room, terminator);
    room = is_more_promised ? std::clamp(length - room, first_piece_bytes, size * max_piece_growth) : size;
  }
  bytes.resize(size);
  return true;
}

}  // namespace sqlxml::odbc
