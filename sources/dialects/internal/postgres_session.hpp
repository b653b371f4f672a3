// A transaction on a PostgreSQL server, set up as pg_dump sets up its own.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/sql_session.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// Switches off the timeouts, fixes every setting that affects how values are printed, and chooses the search
/// path for each statement. All these settings end with the transaction, so a pooled connection is returned
/// unchanged.
///
/// Anyone who can create an operator or a function in a schema on the search path can have it chosen over
/// PostgreSQL's own. So the catalog is read with an empty path. But a user's query, view, policy or trigger
/// may need the user's path. Statements that can reach one run under that path, and must name the schema of
/// every function, operator and type that we put into them.
class PostgresSession {
 public:
  /// `connection` must be in a transaction, and must outlive this object.
  explicit PostgresSession(SqlSession& connection);

  /// The same, in a read-only snapshot: a new one, or `snapshot` from pg_export_snapshot() if that is given.
  static PostgresSession in_snapshot(SqlSession& connection, const std::string& snapshot);

  /// Runs a statement with an empty search path.
  std::vector<TextRow> read_catalog(const std::string& sql);

  /// Runs a statement with the user's search path.
  std::vector<TextRow> run(const std::string& sql);

  /// Call this before a statement goes to the connection directly.
  void restore_search_path();

  /// While this is off, a statement fails if a row-level security policy would apply to it.
  void allow_row_security(bool is_allowed);

  /// Runs `action` under a savepoint. If it throws an Error, its effects are rolled back and the error is
  /// returned.
  std::optional<Error> attempt(const std::function<void()>& action);

  const std::string& database() const { return database_; }
  int major_version() const { return major_version_; }

 private:
  /// The settings that we change during the transaction. Rolling back to a savepoint restores them on the
  /// server, so `attempt` restores this copy too.
  struct State {
    bool has_empty_path = false;
    bool allows_row_security = true;
  };

  SqlSession& connection_;
  std::string database_;
  std::string search_path_;
  int major_version_ = 0;
  State state_;
};

/// A string literal, as it is written when standard_conforming_strings is on.
std::string postgres_literal(std::string_view text);

/// The schema and the name, each in double quotes.
std::string postgres_name(const QualifiedName& name);

}  // namespace sqlxml
