#pragma once

// The tables, columns and keys of MariaDB or MySQL, from information_schema.

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/dialects/internal/mysql_session.hpp"
#include "sources/internal/key_lists.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// A column as information_schema lists it.
struct MySqlColumn {
  std::string name;
  std::string declaration;
  std::string character_set;
  bool is_nullable;

  /// From a row that has column_name, column_type, character_set_name and is_nullable.
  static MySqlColumn read(const TextRow& row);
};

/// Adds a column to `table`, with a warning if its type is not known exactly. `session` may be asked for
/// labels that information_schema has garbled.
void add_mysql_column(SqlSession& session, Table& table, const MySqlColumn& column);

class MySqlCatalog {
 public:
  /// Adds the columns of a query's result to a table, as the client library describes them.
  using Describer = std::function<void(const std::string& sql, Table& table)>;

  MySqlCatalog(MySqlSession& session, Describer describe);

  Catalog read();

  /// Leaves the table out if it cannot be read. Otherwise it warns of any history or columns that the export
  /// will lack.
  void prepare(Table& table);

  void add_keys(std::span<Table> tables, ForeignKeys wanted);

  /// The names of the primary key's columns, if the user may see one.
  std::vector<std::string> primary_key_of(const Table& table);

  /// Whether the table's storage engine is known to enforce unique keys.
  bool enforces_keys(const Table& table) const;

  /// Whether every read of the table sees the transaction's snapshot.
  bool has_snapshot(const Table& table) const;

  /// Empty for a view.
  const std::string& engine_of(const Table& table) const { return relations_.at(table.name).engine; }

  /// Whether the column's text is stored in a character set whose bytes may stand for no character.
  bool needs_decoding(const Table& table, const Column& column) const;

 private:
  struct Relation {
    std::string type;
    std::string engine;
    std::set<std::string> encoded_columns{};
  };

  struct KeyColumn {
    QualifiedName table;
    std::string key;
    std::string column;
    QualifiedName parent;  ///< Its local name is empty unless this is a foreign key.
    std::string parent_column;
  };

  std::vector<TextRow> query_in_scope(std::string_view sql);
  void add_unlisted_columns(Table& table);
  std::optional<DatabaseError> failure_of(const std::string& sql);
  std::optional<DatabaseError> try_reading(const Table& table);
  const std::vector<KeyColumn>& key_columns();
  bool is_implicit_row_end(const Table& table, const std::string& column) const;

  MySqlSession& session_;
  Describer describe_;
  std::string name_;
  std::map<QualifiedName, Relation> relations_;
  std::optional<std::vector<KeyColumn>> key_columns_;
};

}  // namespace sqlxml
