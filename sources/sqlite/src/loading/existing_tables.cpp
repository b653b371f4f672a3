#include "sources/sqlite/src/loading/existing_tables.hpp"

#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {

std::optional<Table> find_table(const Database& database, const VirtualTables& virtual_tables,
                                const std::string& name) {
  Statement tables = pragma(database, "table_list", name);
  if (!tables.step()) return std::nullopt;
  Table table =
      describe_table(database, virtual_tables, {.local = tables.text("name")}, tables.text("type") == "view");
  if (!table.columns.empty() && virtual_tables.find(name) == nullptr) add_rowid_column(database, table);
  return table;
}

std::map<std::string, std::string> stored_columns(const Database& database, const std::string& table) {
  std::map<std::string, std::string> declarations;
  for (const DeclaredColumn& column : declared_columns(database, table)) {
    if (column.kind == DeclaredColumn::Kind::ordinary) declarations[column.name] = column.declaration;
    if (column.kind == DeclaredColumn::Kind::hidden) declarations[column.name] = "INTEGER";
  }
  if (const std::optional<std::string> rowid = undeclared_rowid(database, table))
    declarations[*rowid] = "INTEGER";
  return declarations;
}

void add_existing_keys(const Database& database, Table& table) {
  const auto primary_key_of = [&](const std::string& name) {
    Statement columns(database, "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk");
    columns.bind(0, std::string_view(name));
    std::vector<std::string> names;
    while (columns.step()) names.push_back(columns.text("name"));
    return names;
  };
  if (std::vector<std::string> columns = primary_key_of(table.name.local); !columns.empty())
    table.unique_keys.push_back({std::move(columns), true});

  Statement parts(
      database,
      R"(SELECT seq, "table", "from", coalesce("to", '') AS "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq)");
  parts.bind(0, std::string_view(table.name.local));
  while (parts.step()) {
    if (parts.integer_at(0) == 0) table.foreign_keys.push_back({.parent = {.local = parts.text("table")}});
    ForeignKey& key = table.foreign_keys.back();
    key.columns.push_back(parts.text("from"));
    key.parent_columns.push_back(parts.text("to"));
    if (key.parent_columns.back().empty()) key.parent_columns = primary_key_of(key.parent.local);
  }
}

std::vector<std::string> referring_tables(const Database& database, const std::string& table) {
  Statement tables(database, R"(SELECT DISTINCT s.name FROM sqlite_schema s, pragma_foreign_key_list(s.name) k
                                WHERE s.type = 'table' AND k."table" = ? COLLATE NOCASE)");
  tables.bind(0, std::string_view(table));
  std::vector<std::string> names;
  while (tables.step()) names.push_back(tables.text("name"));
  return names;
}

}  // namespace sqlxml::sqlite
