#include "sources/mysql/src/statement.hpp"

#include <new>
#include <utility>

#include "base/internal/messages.hpp"
#include "sources/internal/database_error.hpp"

namespace sqlxml::mysql {

Statement::Statement(Connection& connection, std::string_view sql)
    : connection_(connection), handle_(mysql_stmt_init(connection.idle_handle())) {
  if (!handle_) throw std::bad_alloc();
  check(mysql_stmt_prepare(handle_.get(), sql.data(), sql.size()));
}

Statement::~Statement() {
  if (has_unread_rows_) connection_.abandon(std::move(handle_));
}

void Statement::check(int status) const {
  if (status == 0) return;
  MYSQL_STMT* handle = handle_.get();
  // An error that comes in place of a row is left on the connection.
  if (mysql_stmt_errno(handle) == 0) connection_.throw_last_error();
  throw DatabaseError(printable(mysql_stmt_error(handle)), mysql_stmt_sqlstate(handle),
                      static_cast<int>(mysql_stmt_errno(handle)));
}

std::span<const MYSQL_FIELD> Statement::fields() const {
  return {mariadb_stmt_fetch_fields(handle_.get()), mysql_stmt_field_count(handle_.get())};
}

void Statement::bind_parameters(std::span<MYSQL_BIND> parameters) {
  if (!parameters.empty()) check(mysql_stmt_bind_param(handle_.get(), parameters.data()));
}

void Statement::bind_result(std::span<MYSQL_BIND> columns) {
  check(mysql_stmt_bind_result(handle_.get(), columns.data()));
}

void Statement::send_ahead(std::size_t parameter, std::string_view bytes) {
  constexpr std::size_t piece_bytes = std::size_t{256} * 1024;
  for (std::size_t at = 0; at < bytes.size(); at += piece_bytes) {
    const std::string_view piece = bytes.substr(at, piece_bytes);
    check(mysql_stmt_send_long_data(handle_.get(), static_cast<unsigned>(parameter), piece.data(),
                                    piece.size()));
  }
}

void Statement::execute() {
  check(mysql_stmt_execute(handle_.get()));
  has_unread_rows_ = !fields().empty();
}

bool Statement::fetch() {
  const int status = mysql_stmt_fetch(handle_.get());
  if (status == 0 || status == MYSQL_DATA_TRUNCATED) return true;
  has_unread_rows_ = false;
  if (status != MYSQL_NO_DATA) check(status);
  return false;
}

void Statement::fetch_string(std::size_t column, std::span<char> out) {
  MYSQL_BIND whole{};
  whole.buffer_type = MYSQL_TYPE_BLOB;
  whole.buffer = out.data();
  whole.buffer_length = out.size();
  check(mysql_stmt_fetch_column(handle_.get(), &whole, static_cast<unsigned>(column), 0));
}

}  // namespace sqlxml::mysql
