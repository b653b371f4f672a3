#include "sources/sqlite/src/table_info.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

bool has_primary_index(const Database& database, const std::string& table) {
  for (Statement indexes = pragma(database, "index_list", table); indexes.step();) {
    if (indexes.text("origin") == "pk") return true;
  }
  return false;
}

/// The first of the rowid's three names that no column has taken.
std::optional<std::string> free_rowid_name(std::span<const DeclaredColumn> columns) {
  for (const std::string_view name : rowid_names) {
    const auto hides = [&](const DeclaredColumn& column) { return equal_ignoring_case(column.name, name); };
    if (std::ranges::none_of(columns, hides)) return std::string(name);
  }
  return std::nullopt;
}

/// Lists the columns to export, without their types. A full-text table gets its rowid as a first column,
/// since nothing else links its rows to the rows that it indexes. Of its hidden columns, only the language id
/// is listed.
std::vector<Column> list_columns(const Database& database, const Table& table,
                                 const VirtualTables& virtual_tables) {
  const std::vector<DeclaredColumn> declared = declared_columns(database, table.name.local);
  const VirtualTable* definition = virtual_tables.find(table.name.local);
  const bool is_full_text = definition != nullptr && definition->is_full_text();
  const bool key_is_rowid = rowid_column(database, table.name.local).has_value();
  std::vector<Column> columns;
  if (definition != nullptr && definition->hides_rowid()) {
    if (const std::optional<std::string> rowid = free_rowid_name(declared))
      columns.push_back({*rowid, CharacterType{}});
  }
  for (const DeclaredColumn& column : declared) {
    const bool is_language =
        is_full_text && !column.name.empty() && column.name == definition->language_column;
    if (column.kind == DeclaredColumn::Kind::hidden && !is_language) continue;
    const bool is_not_null = column.is_not_null || (column.place_in_key > 0 && key_is_rowid);
    columns.push_back(
        {column.name, CharacterType{},
         is_not_null && table.kind != TableKind::view ? Nullability::not_null : Nullability::nullable});
  }
  return columns;
}

/// Takes the declared types from the SELECT that will read the rows. For a view with a UNION, PRAGMA
/// table_xinfo reports different ones.
void read_types(const Database& database, Table& table) {
  const Statement rows(database, select_sql(table));
  for (std::size_t i = 0; i < table.columns.size(); ++i)
    table.columns[i].type = type_or_text(rows.declared_type(i));
}

std::string unreadable_because(const Error& error) {
  return "SQLite cannot read it (" + error.diagnostic().message + ")";
}

/// Tries `attempt` on each virtual generated column alone, and removes those that fail. Returns whether it
/// removed any.
bool leave_out_failing_columns(const Database& database, Table& table,
                               const std::function<void(Table&)>& attempt) {
  const std::size_t count = table.columns.size();
  for (const DeclaredColumn& declared : declared_columns(database, table.name.local)) {
    const Column* column = find_column(table, declared.name);
    if (declared.kind != DeclaredColumn::Kind::generated_on_reading || column == nullptr) continue;
    Table alone{.name = table.name, .columns = {*column}};
    try {
      attempt(alone);
    } catch (const Error& error) {
      if (!is_fault_of_statement(error)) throw;
      table.warnings.push_back({unreadable_because(error) + std::string(so_it_is_left_out),
                                std::string(sqlstate::column_cannot_be_mapped),
                                {.table = table.name.local, .column_name = declared.name}});
      std::erase_if(table.columns, [&](const Column& other) { return other.name == declared.name; });
    }
  }
  return table.columns.size() < count;
}

}  // namespace

Statement pragma(const Database& database, std::string_view name, std::string_view subject) {
  return {database, fmt::format("PRAGMA main.{}({})", name, enclose(subject, '\''))};
}

bool schema_has(const Database& database, std::string_view name, std::string_view pattern) {
  Statement entries(database, "SELECT 1 FROM sqlite_schema WHERE name = ? COLLATE NOCASE AND sql LIKE ?");
  entries.bind(0, name);
  entries.bind(1, pattern);
  return entries.step();
}

std::vector<DeclaredColumn> declared_columns(const Database& database, const std::string& table) {
  std::vector<DeclaredColumn> columns;
  for (Statement row = pragma(database, "table_xinfo", table); row.step();) {
    columns.push_back({.name = row.text("name"),
                       .declaration = row.text("type"),
                       .is_not_null = row.flag("notnull"),
                       .place_in_key = row.integer("pk"),
                       .kind = static_cast<DeclaredColumn::Kind>(row.integer("hidden"))});
  }
  return columns;
}

void keep_readable(const Database& database, Table& table, const std::function<void(Table&)>& attempt) {
  try {
    attempt(table);
  } catch (const Error& error) {
    if (!is_fault_of_statement(error) || table.kind == TableKind::query) throw;
    if (table.kind == TableKind::base_table && leave_out_failing_columns(database, table, attempt) &&
        !table.columns.empty()) {
      keep_readable(database, table, attempt);
    } else {
      leave_out(table, unreadable_because(error));
    }
  }
}

Table describe_table(const Database& database, const VirtualTables& virtual_tables, QualifiedName name,
                     bool is_view) {
  Table table{.name = std::move(name), .kind = is_view ? TableKind::view : TableKind::base_table};
  try {
    table.columns = list_columns(database, table, virtual_tables);
  } catch (const Error& error) {
    if (!is_fault_of_statement(error)) throw;
    leave_out(table, unreadable_because(error));
    return table;
  }
  keep_readable(database, table, [&](Table& tried) { read_types(database, tried); });
  return table;
}

bool has_computed_column(const Database& database, const std::string& table) {
  return std::ranges::count(declared_columns(database, table), DeclaredColumn::Kind::generated_on_reading,
                            &DeclaredColumn::kind) > 0;
}

std::optional<std::string> rowid_name(const Database& database, const Table& table) {
  if (table.kind != TableKind::base_table) return std::nullopt;
  // PRAGMA index_info returns rows for a table's name only if it is a WITHOUT ROWID table.
  if (pragma(database, "index_info", table.name.local).step()) return std::nullopt;
  return free_rowid_name(declared_columns(database, table.name.local));
}

std::optional<std::string> rowid_column(const Database& database, const std::string& table) {
  // A primary key without an index of its own is the rowid.
  if (has_primary_index(database, table)) return std::nullopt;
  for (const DeclaredColumn& column : declared_columns(database, table)) {
    if (column.place_in_key > 0) return column.name;
  }
  return std::nullopt;
}

std::optional<std::string> undeclared_rowid(const Database& database, const std::string& table) {
  Statement listed = pragma(database, "table_list", table);
  if (!listed.step() || listed.text("type") == "view" || rowid_column(database, table)) return std::nullopt;
  return rowid_name(database, {.name = {.local = table}});
}

void add_rowid_column(const Database& database, Table& table) {
  if (const std::optional<std::string> rowid = undeclared_rowid(database, table.name.local))
    table.columns.insert(table.columns.begin(), {*rowid, type_or_text("INTEGER")});
}

std::string column_list_sql(const Table& table) {
  const std::string name = enclose(table.name.local, '"');
  std::vector<std::string> columns;
  for (const Column& column : table.columns) columns.push_back(name + "." + enclose(column.name, '"'));
  return fmt::format("{}", fmt::join(columns, ", "));
}

std::string select_sql(const Table& table, const RowChoice& choice) {
  if (table.kind == TableKind::query) return table.query;
  return fmt::format("SELECT {} FROM main.{}{}", column_list_sql(table), enclose(table.name.local, '"'),
                     table.kind == TableKind::view || !choice.is_whole_table()
                         ? strict_sql(choice_sql(choice))
                         : " NOT INDEXED");
}

}  // namespace sqlxml::sqlite
