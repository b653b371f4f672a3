#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "sources/internal/sql_session.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// Gathers the keys of some tables from a catalog that lists them a column at a time, in order.
class KeyCollector {
 public:
  explicit KeyCollector(std::span<Table> tables);

  // `id` tells one of a table's keys from the next. A key is passed over unless its tables are all here.
  void add_unique_column(const QualifiedName& table, const std::string& id, bool is_primary,
                         const std::string& column);
  void add_foreign_column(const QualifiedName& table, const std::string& id, const std::string& column,
                          const QualifiedName& parent, const std::string& parent_column);

  /// Null if the table is not here.
  Table* find(const QualifiedName& name) const;

 private:
  std::map<QualifiedName, Table*> tables_;
  std::map<std::pair<QualifiedName, std::string>, std::size_t> unique_places_;
  std::map<std::pair<QualifiedName, std::string>, std::size_t> foreign_places_;
};

/// How one database spells the query that checks a foreign key.
struct KeyCheckSyntax {
  char quote = '"';
  /// What follows FROM to give the rows that are exported.
  std::function<std::string(const Table&)> rows_of;
  /// A string expression, at "{}", as something that equals only the very same text.
  std::string_view exact_text = "{}";
};

/// How many rows of a child have a key that no row of the parent matches exactly.
using OrphanCounter =
    std::function<std::uint64_t(const Table& child, const ForeignKey& key, const Table& parent)>;

/// Has the database count them. `session` must outlive the result.
OrphanCounter orphan_query(SqlSession& session, KeyCheckSyntax syntax);

/// Says that a foreign key is left out because of such rows.
Diagnostic orphan_warning(const Table& child, const ForeignKey& key, std::uint64_t orphans);

/// Puts keys in a fixed order and drops repeats. Drops, with a warning, each foreign key that the exported
/// rows break: SQLite and MySQL need not enforce one, a collation may match 'a' with 'A', and a policy may
/// hide the parent row.
void settle_keys(std::span<Table> tables, const OrphanCounter& count_orphans);

}  // namespace sqlxml
