#include "sources/sqlite/src/catalog_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "sources/dialects/src/source_messages.hpp"
#include "sources/dialects/src/sqlite_types.hpp"
#include "sources/src/key_lists.hpp"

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
    leave_out(table, "SQLite cannot read it (" + error.diagnostic().message + ")");
  }
}

/// SQLite's names ignore the case of ASCII letters, and a foreign key keeps the spelling that it was given.
std::string column_named(const Table& table, const std::string& name) {
  const auto found =
      std::ranges::find_if(table.columns, [&](const Column& c) { return equal_ignoring_case(c.name, name); });
  return found == table.columns.end() ? name : found->name;
}

void read_unique_keys(const Database& database, const Table& table, KeyCollector& keys) {
  std::map<std::int64_t, std::string> primary;
  for (Statement columns = pragma(database, "table_xinfo", table.name.local); columns.step();) {
    if (columns.integer(5) > 0) primary[columns.integer(5)] = columns.text(1);
  }
  for (const auto& entry : primary) keys.add_unique_column(table.name, "", true, entry.second);
  for (Statement indexes = pragma(database, "index_list", table.name.local); indexes.step();) {
    const bool is_whole_unique_index = indexes.integer(2) != 0 && indexes.integer(4) == 0;
    if (!is_whole_unique_index) continue;
    // An expression has no name, which matches no column and so drops its key.
    for (Statement columns = pragma(database, "index_info", indexes.text(1)); columns.step();) {
      keys.add_unique_column(table.name, indexes.text(1), false, columns.text(2));
    }
  }
}

void read_foreign_keys(const Database& database, const Table& table,
                       const std::map<std::string, const Table*>& by_name, KeyCollector& keys) {
  for (Statement references = pragma(database, "foreign_key_list", table.name.local); references.step();) {
    const auto found = by_name.find(to_upper(references.text(2)));
    if (found == by_name.end()) continue;
    const Table& parent = *found->second;
    std::string parent_column = column_named(parent, references.text(4));
    const auto place = static_cast<std::size_t>(references.integer(1));
    if (parent_column.empty() && !parent.unique_keys.empty() &&
        place < parent.unique_keys.front().columns.size()) {
      parent_column = parent.unique_keys.front().columns[place];
    }
    keys.add_foreign_column(table.name, references.text(0), references.text(3), parent.name, parent_column);
  }
}

class Session final : public SqlSession {
 public:
  explicit Session(const Database& database) : database_(database) {}

  std::vector<TextRow> query(const std::string& sql) override {
    std::vector<TextRow> rows;
    for (Statement statement(database_, sql); statement.step();) {
      rows.emplace_back();
      for (std::size_t i = 0; i < statement.column_count(); ++i) rows.back().push_back(statement.text(i));
    }
    return rows;
  }

 private:
  const Database& database_;
};

}  // namespace

void read_keys(const Database& database, std::span<Table> tables) {
  KeyCollector keys(tables);
  std::map<std::string, const Table*> by_name;
  for (const Table& table : tables) by_name[to_upper(table.name.local)] = &table;
  for (const Table& table : tables) read_unique_keys(database, table, keys);
  for (const Table& table : tables) read_foreign_keys(database, table, by_name, keys);
  Session session(database);
  settle_keys(
      tables,
      orphan_query(session,
                   {.rows_of = [](const Table& table) { return "main." + enclose(table.name.local, '"'); },
                    .exact_text = "{} COLLATE BINARY"}));
}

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

std::optional<Table> find_table(const Database& database, const std::string& name) {
  Statement tables = pragma(database, "table_list", name);
  if (!tables.step()) return std::nullopt;
  Table table{.name = {.local = tables.text(1)},
              .kind = tables.text(2) == "view" ? TableKind::view : TableKind::base_table};
  describe(database, table);
  return table;
}

std::optional<Table> query_table(const Database& database, std::string_view sql) {
  const Statement statement(database, sql);
  if (!statement.is_query()) return std::nullopt;
  Table table{.kind = TableKind::query, .query = std::string(sql)};
  for (std::size_t i = 0; i < statement.column_count(); ++i)
    table.columns.push_back({statement.column_name(i), type_or_text(statement.declared_type(i))});
  return table;
}

std::map<std::string, std::string> stored_columns(const Database& database, const std::string& table) {
  std::map<std::string, std::string> declarations;
  for (Statement columns = pragma(database, "table_info", table); columns.step();)
    declarations[columns.text(1)] = columns.text(2);
  return declarations;
}

std::optional<std::string> rowid_name(const Database& database, const Table& table) {
  if (table.kind != TableKind::base_table) return std::nullopt;
  // Only a table without a rowid has an index of its own name.
  if (pragma(database, "index_info", table.name.local).step()) return std::nullopt;
  for (const std::string_view name : {"rowid", "_rowid_", "oid"}) {
    const auto hides = [&](const Column& column) { return equal_ignoring_case(column.name, name); };
    if (std::ranges::none_of(table.columns, hides)) return std::string(name);
  }
  return std::nullopt;
}

std::string column_list_sql(const Table& table) {
  const std::string name = enclose(table.name.local, '"');
  std::vector<std::string> columns;
  for (const Column& column : table.columns) columns.push_back(name + "." + enclose(column.name, '"'));
  return fmt::format("{}", fmt::join(columns, ", "));
}

std::string select_sql(const Table& table) {
  if (table.kind == TableKind::query) return table.query;
  return fmt::format("SELECT {} FROM main.{}{}", column_list_sql(table), enclose(table.name.local, '"'),
                     table.kind == TableKind::view ? "" : " NOT INDEXED");
}

}  // namespace sqlxml::sqlite
