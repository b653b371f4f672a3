#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sources/sqlite/internal/database.hpp"
#include "sources/sqlite/internal/virtual_tables.hpp"
#include "sqlxml/mapping/catalog.hpp"

// The tables and columns of an SQLite database, and the statements that read their rows.
namespace sqlxml::sqlite {

/// A row of PRAGMA table_xinfo.
struct DeclaredColumn {
  enum class Kind { ordinary = 0, hidden = 1, generated_on_reading = 2, generated_and_stored = 3 };

  std::string name;
  std::string declaration;
  bool is_not_null;
  std::int64_t place_in_key;  ///< In the primary key, from 1; or else 0.
  Kind kind;
};

/// A pragma about a table or an index. A table of the same name would hide one of the pragma_ functions.
Statement pragma(const Database& database, std::string_view name, std::string_view subject);

/// Whether a table, index or the like has this name, and SQL that is LIKE `pattern`.
bool schema_has(const Database& database, std::string_view name, std::string_view pattern);

std::vector<DeclaredColumn> declared_columns(const Database& database, const std::string& table);

/// Runs `attempt`, which reads the table. If SQLite cannot, it leaves out the generated columns that are at
/// fault, or else the table, with a warning. The error of a query is thrown.
void keep_readable(const Database& database, Table& table, const std::function<void(Table&)>& attempt);

Catalog read_catalog(const Database& database, const std::string& catalog_name);

/// A table or view to import into, whatever the letter case of `name`. A rowid that it does not declare is an
/// optional first column.
std::optional<Table> find_table(const Database& database, const VirtualTables& virtual_tables,
                                const std::string& name);

/// Nothing if the statement returns no rows, or changes something.
std::optional<Table> query_table(const Database& database, std::string_view sql);

/// The declaration of each column that an INSERT can name. Of the hidden columns only the rowid and a
/// language are ever loaded, so those count as integers.
std::map<std::string, std::string> stored_columns(const Database& database, const std::string& table);

/// A name of the rowid that no column hides, if the table has one.
std::optional<std::string> rowid_name(const Database& database, const Table& table);

/// The column that is the rowid, as an INTEGER PRIMARY KEY is.
std::optional<std::string> rowid_column(const Database& database, const std::string& table);

/// A name of the rowid, if the table has one and no column is it.
std::optional<std::string> undeclared_rowid(const Database& database, const std::string& table);

/// Makes such a rowid the first column of an ordinary table. The column is optional, so that a copy of the
/// table still takes an INSERT that does not name it.
void add_rowid_column(const Database& database, Table& table);

std::string column_list_sql(const Table& table);

/// The statement that gives a table's rows, in the table's own order.
std::string select_sql(const Table& table);

}  // namespace sqlxml::sqlite
