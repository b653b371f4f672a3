#include "sources/odbc/src/connection.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/src/bytes.hpp"
#include "base/src/messages.hpp"
#include "base/src/passwords.hpp"
#include "base/src/unicode.hpp"
#include "sources/dialects/src/source_messages.hpp"

namespace sqlxml::odbc {
namespace {

static_assert(sizeof(SQLWCHAR) == 2, "wide text is taken to be UTF-16");

constexpr std::size_t first_piece_bytes = 4096;

/// Room for a name or a message that a driver writes.
class WideBuffer {
 public:
  static constexpr SQLSMALLINT capacity = 2048;
  static constexpr SQLSMALLINT capacity_bytes = capacity * sizeof(SQLWCHAR);

  SQLWCHAR* get() { return units_.data(); }

  /// Not every driver says that it ran out of room.
  bool may_be_cut() const { return units_[capacity - 2] != 0; }

  std::string to_utf8() const {
    const auto size = static_cast<std::size_t>(std::ranges::find(units_, 0) - units_.begin());
    std::string text;
    append_utf16_as_utf8(text, as_chars(std::as_bytes(std::span(units_).first(size))), LoneSurrogates::keep);
    return text;
  }

 private:
  std::array<SQLWCHAR, capacity> units_{};
};

const Handle& with_odbc3(const Handle& environment) {
  environment.check(SQLSetEnvAttr(environment.get(), SQL_ATTR_ODBC_VERSION, as_attribute(SQL_OV_ODBC3), 0));
  return environment;
}

}  // namespace

Handle::Handle() : kind_(SQL_HANDLE_ENV) {
  if (!SQL_SUCCEEDED(SQLAllocHandle(kind_, SQL_NULL_HANDLE, &handle_))) throw Error("ODBC cannot start");
}

Handle::Handle(SQLSMALLINT kind, const Handle& parent) : kind_(kind) {
  parent.check(SQLAllocHandle(kind, parent.get(), &handle_));
}

bool Handle::check(SQLRETURN code) const {
  if (SQL_SUCCEEDED(code) || code == SQL_NO_DATA) return code != SQL_NO_DATA;
  // The records go by row, so a warning about an earlier row of a block comes before the error.
  Diagnostic reason{"the ODBC driver failed, and gave no reason"};
  for (SQLSMALLINT record = 1; record == 1 || reason.sqlstate.starts_with("01"); ++record) {
    WideBuffer state;
    WideBuffer message;
    SQLINTEGER native = 0;
    SQLSMALLINT size = 0;
    if (!SQL_SUCCEEDED(SQLGetDiagRecW(kind_, handle_, record, state.get(), &native, message.get(),
                                      WideBuffer::capacity - 1, &size)))
      break;
    reason = {as_one_line(message.to_utf8()), state.to_utf8()};
  }
  throw Error(reason.message, reason.sqlstate);
}

WideText::WideText(std::string_view utf8) : units_(utf8.size() + 1) {
  refuse_zero_byte(utf8);
  write_utf16(reinterpret_cast<char*>(units_.data()), utf8);
}

Connection::Connection(std::string_view connection) : connection_(SQL_HANDLE_DBC, with_odbc3(environment_)) {
  try {
    const SQLRETURN code = SQLDriverConnectW(connection_.get(), nullptr, WideText(connection).get(), SQL_NTS,
                                             nullptr, 0, nullptr, SQL_DRIVER_NOPROMPT);
    if (!connection_.check(code)) throw Error("the ODBC driver wants to ask for more settings");
  } catch (const Error& error) {
    throw Error(hide_passwords(error.diagnostic().message, connection), error.diagnostic().sqlstate);
  }
  // A driver without transactions refuses these.
  try_to_set(SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF);
  try_to_set(SQL_ATTR_ACCESS_MODE, SQL_MODE_READ_ONLY);
}

Connection::~Connection() {
  SQLEndTran(SQL_HANDLE_DBC, connection_.get(), SQL_ROLLBACK);
  SQLDisconnect(connection_.get());
}

std::vector<TextRow> Connection::query(const std::string& sql) {
  const Statement statement(*this);
  statement.execute(sql);
  return statement.text_rows();
}

std::string Connection::info(SQLUSMALLINT kind) const {
  WideBuffer text;
  SQLSMALLINT size = 0;
  connection_.check(SQLGetInfoW(connection_.get(), kind, text.get(), WideBuffer::capacity_bytes, &size));
  return text.to_utf8();
}

std::string Connection::current_catalog() const {
  WideBuffer text;
  SQLINTEGER size = 0;
  const SQLRETURN code = SQLGetConnectAttrW(connection_.get(), SQL_ATTR_CURRENT_CATALOG, text.get(),
                                            WideBuffer::capacity_bytes, &size);
  return SQL_SUCCEEDED(code) ? text.to_utf8() : "";
}

bool Connection::try_to_set(SQLINTEGER attribute, SQLULEN value) const {
  return SQL_SUCCEEDED(
      SQLSetConnectAttrW(connection_.get(), attribute, as_attribute(value), SQL_IS_UINTEGER));
}

Statement::Statement(const Connection& connection) : handle_(SQL_HANDLE_STMT, connection.handle()) {}

void Statement::execute(const std::string& sql) const {
  check(SQLExecDirectW(get(), WideText(sql).get(), SQL_NTS));
}

std::size_t Statement::column_count() const {
  SQLSMALLINT count = 0;
  check(SQLNumResultCols(get(), &count));
  return static_cast<std::size_t>(count);
}

std::vector<ColumnDescription> Statement::describe(const std::string& sql) const {
  check(SQLPrepareW(get(), WideText(sql).get(), SQL_NTS));
  std::vector<ColumnDescription> columns(column_count());
  for (SQLUSMALLINT number = 1; ColumnDescription & column : columns) {
    WideBuffer name;
    WideBuffer type_name;
    SQLSMALLINT length = 0;
    SQLSMALLINT code = 0;
    SQLSMALLINT digits = 0;
    SQLSMALLINT nullable = 0;
    SQLULEN size = 0;
    SQLLEN is_unsigned = 0;
    check(SQLDescribeColW(get(), number, name.get(), WideBuffer::capacity, &length, &code, &size, &digits,
                          &nullable));
    if (name.may_be_cut())
      throw Error(fmt::format("the name of column {} is too long to be read through ODBC", number));
    check(SQLColAttributeW(get(), number, SQL_DESC_TYPE_NAME, type_name.get(), WideBuffer::capacity_bytes,
                           &length, nullptr));
    // Microsoft's driver calls every CLR type "udt", and has its name apart. Other drivers may refuse this.
    constexpr SQLUSMALLINT udt_type_name = 1220;
    if (code == sql_server_udt)
      SQLColAttributeW(get(), number, udt_type_name, type_name.get(), WideBuffer::capacity_bytes, &length,
                       nullptr);
    check(SQLColAttributeW(get(), number++, SQL_DESC_UNSIGNED, nullptr, 0, nullptr, &is_unsigned));
    column = {name.to_utf8(),
              code,
              static_cast<SQLLEN>(size) < 0 ? 0 : size,
              digits,
              is_unsigned == SQL_TRUE,
              nullable != SQL_NO_NULLS,
              type_name.to_utf8()};
  }
  return columns;
}

std::vector<TextRow> Statement::text_rows() const {
  std::vector<TextRow> rows;
  const std::size_t count = column_count();
  std::string wide;
  while (count > 0 && check(SQLFetch(get()))) {
    TextRow& row = rows.emplace_back(count);
    for (std::size_t i = 0; i < count; ++i) {
      if (read_whole(i, SQL_C_WCHAR, wide)) append_utf16_as_utf8(row[i], wide, LoneSurrogates::keep);
    }
  }
  return rows;
}

bool Statement::read_whole(std::size_t column, SQLSMALLINT c_type, std::string& bytes) const {
  const std::size_t terminator = terminator_size(c_type);
  std::size_t size = 0;
  for (std::size_t room = first_piece_bytes;;) {
    bytes.resize(size + room + terminator);
    SQLLEN left = 0;
    const SQLRETURN code = SQLGetData(get(), static_cast<SQLUSMALLINT>(column + 1), c_type, &bytes[size],
                                      static_cast<SQLLEN>(room + terminator), &left);
    if (!check(code)) break;
    if (left == SQL_NULL_DATA) return false;
    if (left != SQL_NO_TOTAL && static_cast<std::size_t>(left) <= room) {
      size += static_cast<std::size_t>(left);
      break;
    }
    size += room;
    room = left == SQL_NO_TOTAL ? size : static_cast<std::size_t>(left) - room;
  }
  bytes.resize(size);
  return true;
}

}  // namespace sqlxml::odbc
