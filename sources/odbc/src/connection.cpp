// Connects to a driver and asks for its properties. Every such question is optional for the driver.

#include "sources/odbc/src/connection.hpp"

#include <utility>

#include "base/internal/passwords.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {
namespace {

const Handle& with_odbc3(const Handle& environment) {
  environment.check(SQLSetEnvAttr(environment.get(), SQL_ATTR_ODBC_VERSION, as_attribute(SQL_OV_ODBC3), 0));
  return environment;
}

}  // namespace

Connection::Connection(std::string_view connection, TextEncoding encoding)
    : environment_(encoding),
      connection_(SQL_HANDLE_DBC, with_odbc3(environment_)),
      value_encoding_(encoding) {
  try {
    const SQLRETURN code = connection_.call(SQLDriverConnect, SQLDriverConnectW, nullptr,
                                            TextArgument(connection), TextArgument::terminated, nullptr,
                                            SQLSMALLINT{0}, nullptr, SQLUSMALLINT{SQL_DRIVER_NOPROMPT});
    if (code == SQL_ERROR && connection_.diagnostics().empty())
      throw Error("the ODBC driver cannot open the database, and gave no reason");
    // A successful connection may still list errors, such as those of servers that were tried first. So only
    // the return code is checked.
    if (!connection_.check_code(code)) throw Error("the ODBC driver wants to ask for more settings");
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
  std::vector<std::string> names = statement.column_names();
  // With FULL_COLUMN_NAMES, MySQL's driver reports TABLE.COLUMN. No column of a catalog query has a period.
  for (std::string& name : names) {
    if (const std::size_t period = name.rfind('.'); period != std::string::npos) name.erase(0, period + 1);
  }
  return named_rows(std::move(names), statement.text_rows());
}

void Connection::roll_back() const {
  connection_.check(SQLEndTran(SQL_HANDLE_DBC, connection_.get(), SQL_ROLLBACK));
}

std::string Connection::info(SQLUSMALLINT kind) const {
  TextBuffer text(connection_.encoding());
  SQLSMALLINT size = 0;
  const SQLRETURN code =
      connection_.call(SQLGetInfo, SQLGetInfoW, kind, text.untyped(), TextBuffer::capacity_bytes, &size);
  return SQL_SUCCEEDED(code) ? text.to_utf8() : "";
}

std::string Connection::current_catalog() const {
  TextBuffer text(connection_.encoding());
  SQLINTEGER size = 0;
  const SQLRETURN code = connection_.call(SQLGetConnectAttr, SQLGetConnectAttrW, SQL_ATTR_CURRENT_CATALOG,
                                          text.untyped(), TextBuffer::capacity_bytes, &size);
  return SQL_SUCCEEDED(code) ? text.to_utf8() : "";
}

bool Connection::try_to_set(SQLINTEGER attribute, SQLULEN value) const {
  // A driver that substitutes another value returns SQL_SUCCESS_WITH_INFO.
  return connection_.call(SQLSetConnectAttr, SQLSetConnectAttrW, attribute, as_attribute(value),
                          SQL_IS_UINTEGER) == SQL_SUCCESS;
}

}  // namespace sqlxml::odbc
