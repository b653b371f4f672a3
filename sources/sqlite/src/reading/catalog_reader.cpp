#include "sources/sqlite/src/reading/catalog_reader.hpp"

#include <cstddef>
#include <vector>

#include "base/internal/ascii.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/sqlite/src/table_info.hpp"
#include "sources/sqlite/src/virtual_tables.hpp"

namespace sqlxml::sqlite {
namespace {

/// Whether a shadow table can be skipped, because it is only an index or its data is exported as the rows of
/// its virtual table. The exception is a full-text table that SQLite cannot open, as when its tokenizer is
/// missing. The shadow table with its text is then exported instead.
bool is_covered_by_owner(const Database& database, const VirtualTables& virtual_tables,
                         const std::string& name) {
  const VirtualTable* owner = virtual_tables.owner_of(name);
  if (owner == nullptr) return false;
  const bool holds_text =
      owner->content == VirtualTable::Content::own && to_lower(name).ends_with("_content");
  return !holds_text ||
         !describe_table(database, virtual_tables, {.local = owner->name}, false).columns.empty();
}

}  // namespace

Catalog read_catalog(const Database& database, const std::string& catalog_name) {
  const VirtualTables virtual_tables(database);
  struct Listed {
    std::string name;
    std::string type;
  };
  std::vector<Listed> listed;
  for (Statement tables(database, "PRAGMA main.table_list"); tables.step();)
    listed.push_back({tables.text("name"), tables.text("type")});
  Catalog catalog{.name = catalog_name};
  for (const auto& [name, type] : listed) {
    if (equal_ignoring_case(name.substr(0, 7), "sqlite_")) continue;
    if (type == "shadow" && is_covered_by_owner(database, virtual_tables, name)) continue;
    Table& table = catalog.tables.emplace_back(
        describe_table(database, virtual_tables, {catalog_name, "main", name}, type == "view"));
    const VirtualTable* definition = virtual_tables.find(name);
    if (definition != nullptr && definition->content == VirtualTable::Content::none)
      leave_out(table, "it is a contentless full-text table, which keeps an index but no text");
  }
  return catalog;
}

std::optional<Table> query_table(const Database& database, std::string_view sql) {
  const Statement statement(database, sql);
  if (!statement.is_query()) return std::nullopt;
  Table table{.kind = TableKind::query, .query = std::string(sql)};
  for (std::size_t i = 0; i < statement.column_count(); ++i)
    table.columns.push_back({statement.column_name(i), type_or_text(statement.declared_type(i))});
  return table;
}

}  // namespace sqlxml::sqlite
