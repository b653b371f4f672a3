#pragma once

// The tables, columns and keys of MariaDB or MySQL, from information_schema.

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/key_lists.hpp"
#include "sources/odbc/src/reading/mysql_session.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::odbc {

class MySqlCatalog {
 public:
  explicit MySqlCatalog(MySqlSession& session);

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

 private:
  struct Relation {
    std::string type;
    std::string engine;
  };

  struct ListedColumn {
    std::string name;
    std::string declaration;
    std::string character_set;
    bool is_nullable;
  };

  struct KeyColumn {
    QualifiedName table;
    std::string key;
    std::string column;
    QualifiedName parent;  ///< Its local name is empty unless this is a foreign key.
    std::string parent_column;
  };

  std::vector<TextRow> query_in_scope(std::string_view sql);
  void add_listed_column(Table& table, const ListedColumn& column);
  void add_unlisted_columns(Table& table);
  std::optional<std::vector<std::string>> read_labels(const Table& table, const std::string& column,
                                                      std::size_t count);
  std::optional<DriverError> failure_of(const std::string& sql);
  std::optional<DriverError> try_reading(const Table& table);
  const std::vector<KeyColumn>& key_columns();
  bool is_implicit_row_end(const Table& table, const std::string& column) const;

  MySqlSession& session_;
  std::string name_;
  std::map<QualifiedName, Relation> relations_;
  std::optional<std::vector<KeyColumn>> key_columns_;
};

}  // namespace sqlxml::odbc
