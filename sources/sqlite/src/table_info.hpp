#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/row_choice.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/virtual_tables.hpp"
#include "sqlxml/mapping/catalog.hpp"

// Describes one table of an SQLite database: its columns, its rowid, and the SELECT that reads it. Both
// export and import need this.
namespace sqlxml::sqlite {

/// A row of PRAGMA table_xinfo.
struct DeclaredColumn {
  enum class Kind { ordinary = 0, hidden = 1, generated_on_reading = 2, generated_and_stored = 3 };

  std::string name;
  std::string declaration;
  bool is_not_null;
  std::int64_t place_in_key;  ///< Its position in the primary key, from 1. It is 0 for other columns.
  Kind kind;
};

/// Prepares a PRAGMA about the table or index `subject`. We avoid the pragma_ table functions, because a
/// user's table of the same name would hide them.
Statement pragma(const Database& database, std::string_view name, std::string_view subject);

/// Whether sqlite_schema has an entry with this name whose SQL is LIKE `pattern`.
bool schema_has(const Database& database, std::string_view name, std::string_view pattern);

std::vector<DeclaredColumn> declared_columns(const Database& database, const std::string& table);

/// Whether the table has a generated column that is not stored.
bool has_computed_column(const Database& database, const std::string& table);

/// Runs `attempt`, which reads the table. If SQLite cannot read it, the generated columns that are at fault
/// are left out with a warning. If that does not help, the whole table is left out. For a query, the error is
/// thrown instead.
void keep_readable(const Database& database, Table& table, const std::function<void(Table&)>& attempt);

/// Describes a table or view with its declared types. If SQLite cannot read it, as with a view of a dropped
/// table or a virtual table whose module is missing, the result has no columns and a warning says why.
Table describe_table(const Database& database, const VirtualTables& virtual_tables, QualifiedName name,
                     bool is_view);

/// A name by which SQL can refer to the table's rowid. Returns nothing if the table has no rowid, or if
/// columns have taken all three of its names.
std::optional<std::string> rowid_name(const Database& database, const Table& table);

/// The column that is an alias of the rowid, as an INTEGER PRIMARY KEY is.
std::optional<std::string> rowid_column(const Database& database, const std::string& table);

/// The name of the rowid, if the table has one and no column is an alias of it.
std::optional<std::string> undeclared_rowid(const Database& database, const std::string& table);

/// Adds an undeclared rowid as the first column of an ordinary table. The column is nullable, so that a copy
/// of the table still accepts an INSERT that does not name it.
void add_rowid_column(const Database& database, Table& table);

std::string column_list_sql(const Table& table);

/// The statement that gives a table's rows, in the table's own order unless `choice` has any clause.
std::string select_sql(const Table& table, const RowChoice& choice = {});

}  // namespace sqlxml::sqlite
