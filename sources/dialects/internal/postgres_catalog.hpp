// An export's view of a PostgreSQL database, over any kind of connection.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sources/dialects/internal/postgres_relations.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// The tables of a database in one snapshot, and the SQL that reads them.
class PostgresCatalog {
 public:
  using QueryColumn = PostgresRelations::QueryColumn;

  struct Options {
    ValueInspection inspection = ValueInspection::on;
    RowSecurity row_security = RowSecurity::refuse;
    std::string snapshot{};  ///< One to join, from pg_export_snapshot().
  };

  /// `connection` is in a transaction that has run nothing yet, and outlives this.
  PostgresCatalog(SqlSession& connection, const Options& options);

  PostgresSession& session() { return session_; }
  const PostgresSession& session() const { return session_; }

  Catalog read();
  Table describe_query(std::string_view sql, std::span<const QueryColumn> columns);
  Table describe_query(std::string_view sql, std::span<const std::string> column_names);

  /// Shares inherited rows out among the tables, locks them, leaves out those that cannot be read or belong
  /// to an extension, and inspects the rest.
  void prepare(std::span<Table> tables);
  void add_keys(std::span<Table> tables);

  /// Call this before a table's rows are read. It throws if a policy applies to any of the exported tables
  /// and the user has not accepted that. An XSD alone is not affected, so `prepare` throws only if the policy
  /// fails.
  void begin_reading(const Table& table);

  /// Sets up a further connection to read the same rows, in `snapshot`.
  void join(SqlSession& connection, const std::string& snapshot) const;

  const PostgresType& type_of(const Table& table, std::size_t column) const;

  /// Whether a column is exported as text though it holds something that has no text form of ours.
  bool needs_text_form(const Table& table, std::size_t column) const;

  /// The statement that gives the table's rows, with the text form of each column for which `as_text` is set.
  std::string select_sql(const Table& table, const std::vector<bool>& as_text) const;

  /// The oid of the one heap that has all of the table's rows, if there is one.
  std::optional<std::string> heap_of(const Table& table) const;

 private:
  void admit(Table& table);
  void read_stored_bytes(const Table& table);

  Options options_;
  PostgresSession session_;
  PostgresTypeCatalog types_;
  PostgresRelations relations_;
  std::vector<std::string> tables_under_policy_;
};

}  // namespace sqlxml
