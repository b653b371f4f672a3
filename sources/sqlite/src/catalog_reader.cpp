#include "sources/sqlite/src/catalog_reader.hpp"

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/layout.hpp"
#include "sources/sqlite/src/declared_type.hpp"

namespace sqlxml::sqlite {
namespace {

/// Not the pragma_ functions, which a table of the same name would hide.
Statement pragma(const Database& database, std::string_view name, std::string_view subject) {
  return {database, fmt::format("PRAGMA main.{}({})", name, enclose(subject, '\''))};
}

bool has_primary_index(const Database& database, const Table& table) {
  for (Statement indexes = pragma(database, "index_list", table.name.local); indexes.step();) {
    if (indexes.text(3) == "pk") return true;
  }
  return false;
}

void read_columns(const Database& database, Table& table) {
  // A primary key without an index of its own is the rowid, and so is never null.
  const bool key_is_rowid = !has_primary_index(database, table);
  for (Statement columns = pragma(database, "table_xinfo", table.name.local); columns.step();) {
    const bool is_hidden = columns.integer(6) == 1;
    const bool is_not_null = columns.integer(3) != 0 || (columns.integer(5) > 0 && key_is_rowid);
    if (is_hidden) continue;
    table.columns.push_back(
        {columns.text(1), CharacterType{},
         is_not_null && table.kind != TableKind::view ? Nullability::not_null : Nullability::nullable});
  }
  // For a view with a UNION, the pragma and the statement disagree on types. The rows come from the
  // statement.
  const Statement rows(database, select_sql(table));
  for (std::size_t i = 0; i < table.columns.size(); ++i)
    table.columns[i].type = type_or_text(rows.declared_type(i));
}

void describe(const Database& database, Table& table) {
  try {
    read_columns(database, table);
  } catch (const Error& error) {
    // Such as a view of a table that is gone, or a virtual table whose module is not loaded.
    if (error.diagnostic().sqlstate != sqlstate::syntax_or_access_error) throw;
    table.columns.clear();
    table.warnings.push_back({"SQLite cannot read it (" + error.diagnostic().message + "), so it is left out",
                              std::string(sqlstate::column_cannot_be_mapped),
                              {.table = table_label(table)}});
  }
}

}  // namespace

Catalog read_catalog(const Database& database, const std::string& catalog_name) {
  Catalog catalog{.name = catalog_name};
  for (Statement tables(database, "PRAGMA main.table_list"); tables.step();) {
    const std::string name = tables.text(1);
    // Shadow tables are the insides of a virtual table, which is listed itself.
    if (tables.text(2) == "shadow" || equal_ignoring_case(name.substr(0, 7), "sqlite_")) continue;
    catalog.tables.push_back({.name = {catalog_name, "main", name},
                              .kind = tables.text(2) == "view" ? TableKind::view : TableKind::base_table});
  }
  for (Table& table : catalog.tables) describe(database, table);
  return catalog;
}

std::string select_sql(const Table& table) {
  if (table.kind == TableKind::query) return table.query;
  const std::string name = enclose(table.name.local, '"');
  std::vector<std::string> columns;
  for (const Column& column : table.columns) columns.push_back(name + "." + enclose(column.name, '"'));
  return fmt::format("SELECT {} FROM main.{}{}", fmt::join(columns, ", "), name,
                     table.kind == TableKind::view ? "" : " NOT INDEXED");
}

}  // namespace sqlxml::sqlite
