// An export's view of a PostgreSQL database, over any kind of connection.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sources/dialects/internal/postgres_relations.hpp"
#include "sources/internal/row_choice.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// The tables of a database in one snapshot, and the SQL that reads them.
class PostgresCatalog {
 public:
  using QueryColumn = PostgresRelations::QueryColumn;

  struct Options {
    ValueInspection inspection = ValueInspection::on;
    RowSecurity row_security = RowSecurity::refuse;
    std::string snapshot{};  ///< The id of a snapshot to read in, from pg_export_snapshot().
  };

  /// `connection` must be in a transaction that has run nothing yet, and must outlive this object.
  PostgresCatalog(SqlSession& connection, const Options& options);

  PostgresSession& session() { return session_; }
  const PostgresSession& session() const { return session_; }

  Catalog read();
  Table describe_query(std::string_view sql, std::span<const QueryColumn> columns);
  Table describe_query(std::string_view sql, std::span<const std::string> column_names);

  /// Decides which exported table gets each inherited row, and locks the tables. It leaves out those that
  /// cannot be read or that belong to an extension, and inspects the rest.
  void prepare(std::span<Table> tables);
  void add_keys(std::span<Table> tables, ForeignKeys wanted);
  /// For `query_equal_keys`. The result must not outlive this.
  KeyCheckSyntax key_syntax();

  /// Call this before a table's rows are read. It throws if a policy applies to any of the exported tables
  /// and the user has not accepted that. The check is here, and not in `prepare`, because a policy does not
  /// affect an XSD.
  void begin_reading(const Table& table);

  /// Sets up another connection so that it reads the same rows, in the exported `snapshot`.
  void join(SqlSession& connection, const std::string& snapshot) const;

  const PostgresType& type_of(const Table& table, std::size_t column) const;

  /// Whether the user asked for text in a column of rows, arrays or bytes. Only the server can format those
  /// as text.
  bool needs_text_form(const Table& table, std::size_t column) const;

  /// The statement that gives the table's rows, with the text form of each column for which `as_text` is set.
  std::string select_sql(const Table& table, const std::vector<bool>& as_text) const;

  /// The oid of the heap that stores all the table's rows. Returns nothing if the table cannot be read by
  /// pages: it is a view, has its children's rows, or the user may not read its ctid.
  std::optional<std::string> heap_of(const Table& table) const;

 private:
  void admit(Table& table);
  void read_stored_bytes(const Table& table);
  std::string equality_for(const Table& table, const Column& column);

  Options options_;
  PostgresSession session_;
  PostgresTypeCatalog types_;
  PostgresRelations relations_;
  std::vector<std::string> tables_under_policy_;
};

}  // namespace sqlxml
