#pragma once

// A session on MariaDB or MySQL, set up so that no setting of the server cuts or changes what it reads.

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sources/internal/database_error.hpp"
#include "sources/internal/sql_session.hpp"

namespace sqlxml {

/// Who wrote the next statement, which decides the sql_mode that it runs in.
enum class SqlAuthor {
  library,  ///< It runs with an empty sql_mode.
  user,     ///< It runs in the server's sql_mode, which decides what its quotes and operators mean.
};

class MySqlSession final : public SqlSession {
 public:
  /// Starts a read-only transaction with a snapshot. `connection` must outlive this, and must throw the
  /// server's errors as DatabaseError.
  explicit MySqlSession(SqlSession& connection);

  /// Runs the library's SQL.
  std::vector<TextRow> query(const std::string& sql) override;

  /// Call this before a statement that goes to the connection directly.
  void switch_to(SqlAuthor author);

  /// Throws if the server's warnings show that the last statement lost rows or values, which it does not
  /// report as an error. Close that statement's result first. `table` is for messages.
  void check_last_statement(const std::string& table);

  /// Removes and returns a warning for each statement that had more warnings than the server would show.
  std::vector<Diagnostic> take_doubts() { return std::exchange(doubts_, {}); }

  /// Empty if there is no current database.
  const std::string& database() const { return database_; }

 private:
  SqlSession& connection_;
  std::string database_;
  std::string users_sql_mode_;
  std::vector<Diagnostic> doubts_;
  SqlAuthor author_ = SqlAuthor::library;
};

/// Makes a setting such as "wait_timeout = 1", unless the server lacks it or the user may not make it.
void set_if_known(SqlSession& connection, std::string_view setting);

/// Switches off the server's limits on time, rows and memory for one session.
void lift_mysql_limits(SqlSession& connection);

/// Whether an error is caused by the server or the connection, rather than by the statement or its table.
bool is_transient_in_mysql(const DatabaseError& error);

}  // namespace sqlxml
