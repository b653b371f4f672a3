#pragma once

// A session on MariaDB or MySQL, set up so that no setting of the server cuts or changes what it reads.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/sql_session.hpp"
#include "sources/odbc/src/connection.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {

/// Who wrote the next statement, which decides the sql_mode that it runs in.
enum class SqlAuthor {
  library,  ///< It runs with an empty sql_mode.
  user,     ///< It runs in the server's sql_mode, which decides what its quotes and operators mean.
};

class MySqlSession final : public SqlSession {
 public:
  /// Starts a read-only transaction with a snapshot.
  explicit MySqlSession(std::unique_ptr<Connection> connection);

  /// Runs the library's SQL.
  std::vector<TextRow> query(const std::string& sql) override;

  /// Returns the connection, after switching it to the sql_mode for `author`.
  const Connection& connection_for(SqlAuthor author);

  /// The columns of a query's result.
  std::vector<ColumnDescription> describe(const std::string& sql, SqlAuthor author);

  /// Throws if the server's warnings show that the last statement lost rows or values, which the driver does
  /// not report. Close that statement's result first.
  void check_last_statement();

  /// Empty if there is no current database.
  const std::string& database() const { return database_; }
  bool has_mariadb_driver() const { return has_mariadb_driver_; }

 private:
  std::unique_ptr<Connection> connection_;
  bool has_mariadb_driver_;
  std::string database_;
  std::string users_sql_mode_;
  SqlAuthor author_ = SqlAuthor::library;
};

/// Whether an error is caused by the server or the connection, rather than by the table that was being read.
bool is_transient_in_mysql(const DriverError& error);

}  // namespace sqlxml::odbc
