// An ODBC driver that breaks the rules on request. `Fault=NAME,...` in the connection string chooses how, and
// `Product=NAME` what it calls its database.
//
// Even without a fault it is as bare as a driver can be. It has no transactions, keys or SQLMoreResults, it
// answers no SQLGetInfo but for that name, and it allows one statement at a time.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <sqlext.h>

#include "base/internal/lists.hpp"
#include "tests/sources/odbc/mock_database.hpp"

namespace sqlxml::mock {
namespace {

/// The row, counted from 0, at which a fault of the rows strikes. It is inside the second block.
constexpr std::size_t faulty_row = 1500;

struct Binding {
  SQLSMALLINT c_type = 0;
  char* data = nullptr;
  SQLLEN size = 0;
  SQLLEN* lengths = nullptr;
};

/// An environment, a connection or a statement.
struct Handle {
  Handle* parent = nullptr;
  int child_count = 0;
  std::optional<Failure> record{};

  std::string fault{};
  std::string product{};
  std::string kept_error{};

  Result result{};
  std::map<std::size_t, Binding> bindings{};
  std::size_t block_rows = 1;
  SQLULEN* fetched = nullptr;
  SQLUSMALLINT* row_states = nullptr;
  std::size_t next_row = 0;
  std::map<std::size_t, std::size_t> given_bytes{};  ///< Of each column of the current row.
};

bool has_fault(const Handle& statement, std::string_view name) {
  return is_one_of(name, statement.parent->fault, ',');
}

template <class Action>
SQLRETURN on_handle(SQLHANDLE untyped, const Action& action) {
  Handle& handle = *static_cast<Handle*>(untyped);
  handle.record.reset();
  try {
    return static_cast<SQLRETURN>(action(handle));
  } catch (const Failure& failure) {
    handle.record = failure;
    return SQL_ERROR;
  }
}

std::string_view as_text(const SQLCHAR* text) { return reinterpret_cast<const char*>(text); }

std::string setting(std::string_view connection, const std::string& key) {
  const std::size_t start = connection.find(key + "=");
  if (start == std::string_view::npos) return {};
  const std::string_view rest = connection.substr(start + key.size() + 1);
  return std::string(rest.substr(0, rest.find(';')));
}

/// Every buffer that the library offers for a name or a message is longer than these.
void copy_out(const std::string& text, void* buffer, SQLSMALLINT* length) {
  if (buffer != nullptr) std::memcpy(buffer, text.c_str(), text.size() + 1);
  if (length != nullptr) *length = static_cast<SQLSMALLINT>(text.size());
}

SQLRETURN open_result(Handle& statement, Result result) {
  if (statement.parent->child_count > 1) throw Failure{"HY000", "the connection is busy"};
  statement.result = std::move(result);
  return SQL_SUCCESS;
}

std::string bytes_of(const std::u16string& text, SQLSMALLINT c_type) {
  if (c_type == SQL_C_WCHAR) return {reinterpret_cast<const char*>(text.data()), 2 * text.size()};
  std::string narrow(text.size(), ' ');
  std::ranges::transform(text, narrow.begin(), [](char16_t unit) { return static_cast<char>(unit); });
  if (c_type == SQL_C_CHAR) return narrow;
  const std::int64_t number = std::stoll(narrow);
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

void write_bound(const Handle& statement, const Binding& binding, std::size_t place, const Cell& cell) {
  const std::string bytes = cell ? bytes_of(*cell, binding.c_type) : "";
  const auto stride = static_cast<std::size_t>(binding.size) * (has_fault(statement, "long_stride") ? 2 : 1);
  std::ranges::copy(bytes, binding.data + place * stride);
  const SQLLEN length = cell ? static_cast<SQLLEN>(bytes.size()) : SQL_NULL_DATA;
  const bool is_faulty_row = statement.next_row == faulty_row;
  if (has_fault(statement, "short_lengths")) {
    reinterpret_cast<std::int32_t*>(binding.lengths)[place] = static_cast<std::int32_t>(length);
  } else if (!is_faulty_row || !has_fault(statement, "unset_length")) {
    binding.lengths[place] = is_faulty_row && has_fault(statement, "negative_length") ? -9 : length;
  }
}

/// Whether the result ends before its next row.
bool ends_early(Handle& statement) {
  if (statement.next_row != faulty_row) return false;
  if (has_fault(statement, "error_as_warning")) statement.record = {"22012", "division by zero"};
  if (has_fault(statement, "error_as_end")) statement.parent->kept_error = "the query was interrupted";
  return statement.record || has_fault(statement, "error_as_end");
}

void report_count(const Handle& statement, std::size_t count) {
  if (statement.fetched == nullptr || has_fault(statement, "no_count")) return;
  if (has_fault(statement, "high_count")) ++count;
  std::memcpy(statement.fetched, &count,
              has_fault(statement, "short_lengths") ? sizeof(std::int32_t) : sizeof count);
}

SQLRETURN fetch_block(Handle& statement) {
  const std::size_t first = statement.next_row;
  std::size_t count = 0;
  while (count < statement.block_rows && statement.next_row < statement.result.rows.size() &&
         !ends_early(statement)) {
    for (const auto& [column, binding] : statement.bindings)
      write_bound(statement, binding, count, statement.result.rows[statement.next_row][column]);
    const bool fails = statement.next_row == faulty_row && has_fault(statement, "row_error");
    if (statement.row_states != nullptr)
      statement.row_states[count] = fails ? SQL_ROW_ERROR : SQL_ROW_SUCCESS;
    ++statement.next_row;
    ++count;
  }
  statement.given_bytes.clear();
  report_count(statement, count);
  if (count == 0) return SQL_NO_DATA;
  if (has_fault(statement, "cut_fraction") && first <= faulty_row && faulty_row < statement.next_row)
    statement.record = {"01S07", "fractional truncation"};
  return statement.record ? SQL_SUCCESS_WITH_INFO : SQL_SUCCESS;
}

/// Gives the next piece of a text in UTF-16.
SQLRETURN get_piece(Handle& statement, std::size_t column, char* buffer, std::size_t size, SQLLEN& length) {
  const Cell& cell = statement.result.rows.at(statement.next_row - 1).at(column);
  length = SQL_NULL_DATA;
  if (!cell) return SQL_SUCCESS;
  const std::string bytes = bytes_of(*cell, SQL_C_WCHAR);
  std::size_t& given = statement.given_bytes[column];
  if (given > 0 && (given == bytes.size() || has_fault(statement, "lost_piece"))) return SQL_NO_DATA;
  const std::size_t left = bytes.size() - given;
  std::size_t piece = std::min(left, size - 2);
  const bool is_cut = piece < left;
  const bool splits_pair = is_cut && (cell->at((given + piece) / 2) & 0xFC00U) == 0xDC00U;
  if (splits_pair && has_fault(statement, "whole_characters")) piece -= 2;
  bytes.copy(buffer, piece, given);
  std::memset(buffer + piece, 0, is_cut && has_fault(statement, "long_piece") ? 8 : 2);
  given += piece;
  length = static_cast<SQLLEN>(has_fault(statement, "piece_length") ? piece : left);
  if (!is_cut) return SQL_SUCCESS;
  if (has_fault(statement, "no_total")) length = SQL_NO_TOTAL;
  if (has_fault(statement, "huge_length")) length = SQLLEN{1} << 50U;
  statement.record = {"01004", "string data, right truncated"};
  return SQL_SUCCESS_WITH_INFO;
}

SQLRETURN set_attribute(Handle& statement, SQLINTEGER attribute, SQLPOINTER value) {
  if (has_fault(statement, "no_arrays")) throw Failure{"HYC00", "optional feature not implemented"};
  if (attribute == SQL_ATTR_ROWS_FETCHED_PTR) statement.fetched = static_cast<SQLULEN*>(value);
  if (attribute == SQL_ATTR_ROW_STATUS_PTR) statement.row_states = static_cast<SQLUSMALLINT*>(value);
  if (attribute != SQL_ATTR_ROW_ARRAY_SIZE) return SQL_SUCCESS;
  statement.block_rows = reinterpret_cast<std::size_t>(value);
  if (!has_fault(statement, "small_arrays") || statement.block_rows <= 10) return SQL_SUCCESS;
  statement.block_rows = 10;
  statement.record = {"01S02", "option value changed"};
  return SQL_SUCCESS_WITH_INFO;
}

}  // namespace

// ODBC's headers fix these signatures.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, readability-non-const-parameter,
// readability-identifier-naming)
extern "C" {

SQLRETURN SQLAllocHandle(SQLSMALLINT, SQLHANDLE parent, SQLHANDLE* handle) {
  *handle = new Handle{static_cast<Handle*>(parent)};
  if (parent != nullptr) ++static_cast<Handle*>(parent)->child_count;
  return SQL_SUCCESS;
}

SQLRETURN SQLFreeHandle(SQLSMALLINT, SQLHANDLE untyped) {
  const auto* handle = static_cast<Handle*>(untyped);
  if (handle->parent != nullptr) --handle->parent->child_count;
  delete handle;
  return SQL_SUCCESS;
}

SQLRETURN SQLSetEnvAttr(SQLHENV, SQLINTEGER, SQLPOINTER, SQLINTEGER) { return SQL_SUCCESS; }
SQLRETURN SQLDisconnect(SQLHDBC) { return SQL_SUCCESS; }

SQLRETURN SQLDriverConnect(SQLHDBC handle, SQLHWND, SQLCHAR* text, SQLSMALLINT, SQLCHAR*, SQLSMALLINT,
                           SQLSMALLINT*, SQLUSMALLINT) {
  return on_handle(handle, [&](Handle& connection) {
    connection.fault = setting(as_text(text), "Fault");
    connection.product = setting(as_text(text), "Product");
    return SQL_SUCCESS;
  });
}

SQLRETURN SQLGetInfo(SQLHDBC handle, SQLUSMALLINT kind, SQLPOINTER value, SQLSMALLINT, SQLSMALLINT* length) {
  return on_handle(handle, [&](const Handle& connection) {
    if (kind != SQL_DBMS_NAME || connection.product.empty()) throw Failure{"HYC00", "no such information"};
    copy_out(connection.product, value, length);
    return SQL_SUCCESS;
  });
}

SQLRETURN SQLGetDiagRec(SQLSMALLINT, SQLHANDLE handle, SQLSMALLINT number, SQLCHAR* state,
                        SQLINTEGER* native_code, SQLCHAR* message, SQLSMALLINT, SQLSMALLINT* length) {
  const std::optional<Failure>& record = static_cast<Handle*>(handle)->record;
  if (!record || number > 1) return SQL_NO_DATA;
  copy_out(record->sqlstate, state, nullptr);
  copy_out(record->message, message, length);
  if (native_code != nullptr) *native_code = 0;
  return SQL_SUCCESS;
}

SQLRETURN SQLGetDiagField(SQLSMALLINT, SQLHANDLE, SQLSMALLINT, SQLSMALLINT, SQLPOINTER, SQLSMALLINT,
                          SQLSMALLINT*) {
  return SQL_NO_DATA;
}

SQLRETURN SQLTables(SQLHSTMT handle, SQLCHAR*, SQLSMALLINT, SQLCHAR*, SQLSMALLINT, SQLCHAR*, SQLSMALLINT,
                    SQLCHAR*, SQLSMALLINT) {
  return on_handle(handle, [](Handle& statement) { return open_result(statement, list_tables()); });
}

SQLRETURN SQLColumns(SQLHSTMT handle, SQLCHAR*, SQLSMALLINT, SQLCHAR*, SQLSMALLINT, SQLCHAR* table,
                     SQLSMALLINT, SQLCHAR*, SQLSMALLINT) {
  return on_handle(handle, [&](Handle& statement) {
    if (has_fault(statement, "no_columns")) throw Failure{"HYC00", "optional feature not implemented"};
    return open_result(statement, list_columns(as_text(table)));
  });
}

SQLRETURN SQLPrepare(SQLHSTMT handle, SQLCHAR* sql, SQLINTEGER) {
  return on_handle(handle,
                   [&](Handle& statement) { return open_result(statement, run_sql(as_text(sql), "")); });
}

SQLRETURN SQLExecDirect(SQLHSTMT handle, SQLCHAR* sql, SQLINTEGER) {
  return on_handle(handle, [&](Handle& statement) {
    if (has_fault(statement, "lost_connection")) throw Failure{"08S01", "the connection was lost"};
    return open_result(statement, run_sql(as_text(sql), statement.parent->kept_error));
  });
}

SQLRETURN SQLNumResultCols(SQLHSTMT handle, SQLSMALLINT* count) {
  *count = static_cast<SQLSMALLINT>(static_cast<Handle*>(handle)->result.columns.size());
  return SQL_SUCCESS;
}

SQLRETURN SQLDescribeCol(SQLHSTMT handle, SQLUSMALLINT number, SQLCHAR* name, SQLSMALLINT,
                         SQLSMALLINT* length, SQLSMALLINT* type_code, SQLULEN* size, SQLSMALLINT*,
                         SQLSMALLINT*) {
  const Handle& statement = *static_cast<Handle*>(handle);
  const Column& column = statement.result.columns.at(number - 1U);
  copy_out(has_fault(statement, "full_names") ? "t." + column.name : column.name, name, length);
  *type_code = column.type_code;
  *size = column.size;
  return SQL_SUCCESS;
}

SQLRETURN SQLColAttribute(SQLHSTMT handle, SQLUSMALLINT number, SQLUSMALLINT attribute, SQLPOINTER text,
                          SQLSMALLINT, SQLSMALLINT* length, SQLLEN*) {
  return on_handle(handle, [&](const Handle& statement) {
    const std::string& type_name = statement.result.columns.at(number - 1U).type_name;
    if (attribute != SQL_DESC_TYPE_NAME || type_name.empty()) throw Failure{"HYC00", "no such attribute"};
    copy_out(type_name, text, length);
    return SQL_SUCCESS;
  });
}

SQLRETURN SQLSetStmtAttr(SQLHSTMT handle, SQLINTEGER attribute, SQLPOINTER value, SQLINTEGER) {
  return on_handle(handle, [&](Handle& statement) { return set_attribute(statement, attribute, value); });
}

SQLRETURN SQLBindCol(SQLHSTMT handle, SQLUSMALLINT number, SQLSMALLINT c_type, SQLPOINTER data, SQLLEN size,
                     SQLLEN* lengths) {
  static_cast<Handle*>(handle)->bindings[number - 1U] = {c_type, static_cast<char*>(data), size, lengths};
  return SQL_SUCCESS;
}

SQLRETURN SQLFetch(SQLHSTMT handle) { return on_handle(handle, fetch_block); }

SQLRETURN SQLGetData(SQLHSTMT handle, SQLUSMALLINT number, SQLSMALLINT c_type, SQLPOINTER data, SQLLEN size,
                     SQLLEN* length) {
  return on_handle(handle, [&](Handle& statement) -> SQLRETURN {
    auto* buffer = static_cast<char*>(data);
    if (c_type == SQL_C_WCHAR)
      return get_piece(statement, number - 1U, buffer, static_cast<std::size_t>(size), *length);
    write_bound(statement, {c_type, buffer, size, length}, 0,
                statement.result.rows.at(statement.next_row - 1).at(number - 1U));
    return SQL_SUCCESS;
  });
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name, readability-non-const-parameter,
// readability-identifier-naming)

}  // namespace sqlxml::mock
