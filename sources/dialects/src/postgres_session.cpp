#include "sources/dialects/internal/postgres_session.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml {
namespace {

// Notes on the settings:
//  - Parallel scans and synchronized scans would make the order of rows vary from run to run.
//  - psqlODBC's ANSI driver does not ask for UTF-8 itself. A database in SQL_ASCII cannot be converted to it.
//  - UTC0 is the POSIX name of UTC, which works even on a server without time zone files.
//  - The WHERE clause skips any setting that this version of the server lacks.
constexpr const char* session_settings_sql = R"(
  SELECT pg_catalog.current_database() AS database_name, pg_catalog.current_setting('search_path') AS search_path,
         pg_catalog.current_setting('server_version_num') AS version_number,
         pg_catalog.count(pg_catalog.set_config(name, setting, true))
  FROM (VALUES ('lock_timeout', '0'), ('idle_in_transaction_session_timeout', '0'), ('transaction_timeout', '0'),
               ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('TimeZone', 'UTC0'), ('bytea_output', 'hex'),
               ('extra_float_digits', '3'), ('quote_all_identifiers', 'off'), ('standard_conforming_strings', 'on'),
               ('array_nulls', 'on'), ('xmloption', 'content'), ('gin_fuzzy_search_limit', '0'), ('row_security', 'on'),
               ('exit_on_error', 'off'), ('synchronize_seqscans', 'off'), ('max_parallel_workers_per_gather', '0'),
               ('client_encoding', CASE WHEN pg_catalog.getdatabaseencoding() OPERATOR(pg_catalog.=) 'SQL_ASCII'
                                        THEN pg_catalog.current_setting('client_encoding') ELSE 'UTF8' END))
       AS s(name, setting)
  WHERE pg_catalog.current_setting(name, true) IS NOT NULL)";

std::string set_search_path_sql(std::string_view path) {
  return fmt::format("SELECT pg_catalog.set_config('search_path', {}, true)", postgres_literal(path));
}

}  // namespace

PostgresSession::PostgresSession(SqlSession& connection) : connection_(connection) {
  // This goes first and alone, because even the query for the other settings could exceed the timeout.
  connection_.query("SET LOCAL statement_timeout = 0");
  const TextRow row = connection_.query(session_settings_sql).at(0);
  database_ = row.text("database_name");
  search_path_ = row.text("search_path");
  major_version_ = row.integer("version_number") / 10'000;
}

PostgresSession PostgresSession::in_snapshot(SqlSession& connection, const std::string& snapshot) {
  if (!std::ranges::all_of(snapshot, [](char c) { return hex_value(c) >= 0 || c == '-'; }))
    throw Error::usage(quote_value(snapshot) + " is not what pg_export_snapshot() returns");
  connection.query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
  if (!snapshot.empty()) connection.query("SET TRANSACTION SNAPSHOT " + postgres_literal(snapshot));
  return PostgresSession(connection);
}

std::vector<TextRow> PostgresSession::read_catalog(const std::string& sql) {
  if (!state_.has_empty_path) connection_.query(set_search_path_sql(""));
  state_.has_empty_path = true;
  return connection_.query(sql);
}

std::vector<TextRow> PostgresSession::run(const std::string& sql) {
  restore_search_path();
  return connection_.query(sql);
}

void PostgresSession::restore_search_path() {
  if (state_.has_empty_path) connection_.query(set_search_path_sql(search_path_));
  state_.has_empty_path = false;
}

void PostgresSession::allow_row_security(bool is_allowed) {
  if (state_.allows_row_security == is_allowed) return;
  connection_.query(is_allowed ? "SET LOCAL row_security = on" : "SET LOCAL row_security = off");
  state_.allows_row_security = is_allowed;
}

std::optional<Error> PostgresSession::attempt(const std::function<void()>& action) {
  std::optional<Error> failure;
  const State before = state_;
  connection_.query("SAVEPOINT attempt");
  try {
    action();
  } catch (const Error& error) {
    failure = error;
  }
  if (failure) {
    try {
      connection_.query("ROLLBACK TO SAVEPOINT attempt");
    } catch (const Error&) {
      throw Error(*failure);  // The connection or the transaction is gone, and the first error says why.
    }
    state_ = before;
  }
  connection_.query("RELEASE SAVEPOINT attempt");
  return failure;
}

std::string postgres_literal(std::string_view text) { return enclose(text, '\''); }

std::string postgres_name(const QualifiedName& name) {
  return enclose(name.schema, '"') + "." + enclose(name.local, '"');
}

}  // namespace sqlxml
