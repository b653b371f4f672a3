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

}  // namespace sqlxml::sqlite
