#pragma once

#include <map>
#include <set>
#include <span>

#include "sources/dialects/src/postgres_type_catalog.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

inline TableKind kind_of_relation(std::string_view relkind) {
  return relkind == "v" || relkind == "m" ? TableKind::view : TableKind::base_table;
}

/// The tables of a PostgreSQL database, and the SQL that reads them, over any kind of connection.
class PostgresCatalog {
 public:
  struct QueryColumn {
    std::string name;
    PostgresTypeUse use;
  };

  /// Calls `begin_snapshot`.
  PostgresCatalog(SqlSession& session, ValueInspection inspection, const std::string& snapshot = {});

  /// Begins a read-only snapshot, or joins an exported one, and fixes every setting that a value's text
  /// depends on. Returns the name of the database.
  static std::string begin_snapshot(SqlSession& session, const std::string& snapshot);

  /// 4.10.8: only the tables and columns that the user may select.
  Catalog read();
  Table describe_query(std::string_view sql, std::span<const QueryColumn> columns);

  /// Locks the tables, shares inherited rows out among them, and finds the dimensions of arrays.
  void prepare(std::span<Table> tables);
  void add_keys(std::span<Table> tables);

  const PostgresType& type_of(const Table& table, std::size_t column) const;

  /// Whether a column is exported as text though it holds something that has no text form of ours.
  bool needs_text_form(const Table& table, std::size_t column) const;

  /// The statement that gives the table's rows, with the text form of each column for which `as_text` is set.
  std::string select_sql(const Table& table, const std::vector<bool>& as_text) const;

  /// The oid of the one heap that has all of the table's rows, if there is one.
  std::optional<std::string> heap_of(const Table& table) const;

 private:
  struct Relation {
    std::string oid;
    bool is_partitioned = false;
    bool is_heap = false;  ///< And its ctid may be read, which takes the right to the whole table.
    std::vector<const PostgresType*> column_types{};
    std::string rows_sql{};  ///< What follows FROM.
    bool has_rows_of_children = false;
  };

  void add_column(Table& table, const std::string& name, const PostgresTypeUse& use, int dimensions,
                  bool is_not_null);
  void mark_partitions(std::span<Table> tables) const;
  void choose_rows(const Table& table, const std::set<std::string>& exported_oids);
  void inspect_arrays(Table& table);

  SqlSession& session_;
  ValueInspection inspection_;
  std::string name_;
  PostgresTypeCatalog types_;
  std::map<QualifiedName, Relation> relations_;       ///< A query has the empty name.
  std::multimap<std::string, std::string> children_;  ///< By oid.
};

}  // namespace sqlxml
