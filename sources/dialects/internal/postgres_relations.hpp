// Reads the tables and views of a PostgreSQL database, and works out where inherited rows are exported.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sources/dialects/internal/postgres_type_catalog.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// The values of pg_class.relkind that we read.
enum class RelationKind : char {
  table = 'r',
  partitioned_table = 'p',
  foreign_table = 'f',
  view = 'v',
  materialized_view = 'm',
  sequence = 'S',
};

inline TableKind table_kind_of(RelationKind kind) {
  const bool is_view = kind == RelationKind::view || kind == RelationKind::materialized_view;
  return is_view ? TableKind::view : TableKind::base_table;
}

struct PostgresColumn {
  std::string sql;  ///< The expression that gives its values.
  const PostgresType* type = nullptr;
  std::string name{};
};

/// What the catalog says about a table, beyond what a Table holds. A query is treated as a view without an
/// oid.
struct PostgresRelation {
  std::string oid{};
  RelationKind kind = RelationKind::view;
  /// Whether the user may select the whole table, which is needed to read system columns such as ctid.
  bool is_wholly_readable = false;
  std::string extension{};                ///< The extension that it belongs to, if any.
  std::vector<PostgresColumn> columns{};  ///< One for each column of the Table.
  std::set<std::string> never_null{};     ///< The columns whose NOT NULL the server has checked in every row.
  std::vector<const PostgresRelation*> children{};  ///< Its partitions, or the tables that inherit from it.

  std::string rows_sql{};  ///< What follows FROM to give the rows that are exported.
  bool has_rows_of_children = false;
};

/// The oids of a relation's children, their children, and so on.
std::set<std::string> descendants_of(const PostgresRelation& relation);

/// An expression for a column's value as its type's output function prints it. A null stays null.
std::string postgres_text_form_sql(const std::string& column_sql);

class PostgresRelations {
 public:
  struct QueryColumn {
    std::string name;
    PostgresTypeUse use;
  };

  /// The arguments must outlive this object.
  PostgresRelations(PostgresSession& session, PostgresTypeCatalog& types)
      : session_(session), types_(types) {}

  /// Lists every relation outside the system's schemas. Tables and columns that the user may not select are
  /// left out with a warning (ISO 9075-14, 4.10.8).
  std::vector<Table> read();

  Table add_query(std::string_view sql, std::span<const QueryColumn> columns);

  /// The same, when only the names of the columns are known. The server is asked for their types, but cannot
  /// report their lengths.
  Table add_query(std::string_view sql, std::span<const std::string> names);

  /// Decides which rows each exported table has. As in a SELECT, a table includes the rows of its children,
  /// except those of a child that is exported too.
  void share_out_rows(std::span<Table> tables);

  PostgresRelation& of(const Table& table) { return relations_.at(key_of(table)); }
  const PostgresRelation& of(const Table& table) const { return relations_.at(key_of(table)); }

  /// `table` may lack some of the relation's columns.
  const PostgresColumn& column_of(const Table& table, std::size_t column) const;

 private:
  using TablesByOid = std::map<std::string, Table*>;

  static QualifiedName key_of(const Table& table) {
    return table.kind == TableKind::query ? QualifiedName{.local = table.query} : table.name;
  }

  void read_columns(const TablesByOid& tables);
  void read_inheritance(const TablesByOid& tables);
  void add_column(Table& table, const std::string& name, const PostgresTypeUse& use, int dimensions);

  PostgresSession& session_;
  PostgresTypeCatalog& types_;
  std::map<QualifiedName, PostgresRelation> relations_;
};

}  // namespace sqlxml
