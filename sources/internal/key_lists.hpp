// Collects primary, unique and foreign keys from a catalog, and drops those that the exported rows break.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "sources/internal/sql_session.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// Builds the keys of the exported tables from a catalog that has one row for each column of a key. The
/// columns of each key must be added in order.
class KeyCollector {
 public:
  explicit KeyCollector(std::span<Table> tables);

  // `id` identifies a key within its table, as a constraint's name does. A key is ignored unless its table,
  // and the table that it refers to, are among the exported ones.
  void add_unique_column(const QualifiedName& table, const std::string& id, bool is_primary,
                         const std::string& column);
  void add_foreign_column(const QualifiedName& table, const std::string& id, const std::string& column,
                          const QualifiedName& parent, const std::string& parent_column);

  /// Returns null if the table is not among the exported ones.
  Table* find(const QualifiedName& name) const;

 private:
  std::map<QualifiedName, Table*> tables_;
  // The index of each key in its table's list of keys, by the table's name and the key's id.
  std::map<std::pair<QualifiedName, std::string>, std::size_t> unique_places_;
  std::map<std::pair<QualifiedName, std::string>, std::size_t> foreign_places_;
};

/// The parts of the queries that compare keys which differ between databases.
struct KeyCheckSyntax {
  char quote = '"';
  /// Returns what follows FROM to select a table's exported rows.
  std::function<std::string(const Table&)> rows_of;
  /// Wraps the string expression at "{}" so that it is compared byte for byte, whatever its collation.
  std::string_view exact_text = "{}";
  /// The operator that compares two such strings.
  std::string_view equals = "=";
  /// The operator that compares the values of a column, if that is not `=`.
  std::function<std::string(const Table&, const Column&)> equals_for{};
  /// Wraps the SQL of a value that refers to `column` of `parent`, so that the two are compared as a foreign
  /// key compares them. It is unset if they are anyway.
  std::function<std::string(const std::string& sql, const Table& parent, const Column& column)> referring{};
};

/// Whether a source lists the foreign keys as they are declared, or only those that hold for the rows.
enum class ForeignKeys { declared, proven };

/// Counts the orphans of a foreign key: the rows of `child` whose key exactly matches no row of `parent`.
using OrphanCounter =
    std::function<std::uint64_t(const Table& child, const ForeignKey& key, const Table& parent)>;

/// A counter that runs a query in the database. `session` must outlive the result.
OrphanCounter orphan_query(SqlSession& session, KeyCheckSyntax syntax);

/// The warning that a foreign key is left out because it has orphans.
Diagnostic orphan_warning(const Table& child, const ForeignKey& key, std::uint64_t orphans);

/// Sorts each table's keys and removes duplicates. It also drops, with a warning, each foreign key that has
/// orphans. A database can have those because SQLite and MySQL need not enforce a foreign key, a collation
/// may match 'a' with 'A', and a policy may hide the parent row.
void settle_keys(std::span<Table> tables, ForeignKeys wanted, const OrphanCounter& count_orphans = {});

}  // namespace sqlxml
