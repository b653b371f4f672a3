#include "sources/sqlite/src/schema_links.hpp"

#include <algorithm>
#include <exception>
#include <memory>
#include <vector>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

struct Notes {
  TableUses uses;
  std::exception_ptr failure;
};

int note_table_use(void* context, int action, const char* table, const char* column, const char* /*schema*/,
                   const char* trigger) {
  auto& [uses, failure] = *static_cast<Notes*>(context);
  const bool is_write = action == SQLITE_INSERT || action == SQLITE_UPDATE || action == SQLITE_DELETE;
  try {
    if (action == SQLITE_READ) {
      uses.read.insert(to_upper(table));
      uses.read_columns.insert({to_upper(table), to_upper(column)});
    } else if (is_write && trigger != nullptr) {
      uses.written_by_triggers.insert(to_upper(table));
      uses.changed_columns.insert({to_upper(table), action == SQLITE_UPDATE ? to_upper(column) : ""});
    }
  } catch (...) {
    failure = std::current_exception();
  }
  return SQLITE_OK;
}

std::optional<TableUses> uses_of(const Database& database, const std::string& sql) {
  Notes notes;
  const auto stop_noting = [](sqlite3* handle) { sqlite3_set_authorizer(handle, nullptr, nullptr); };
  const std::unique_ptr<sqlite3, decltype(stop_noting)> noting(database.handle(), stop_noting);
  sqlite3_set_authorizer(database.handle(), note_table_use, &notes);
  try {
    const Statement prepared(database, sql);
  } catch (const Error& error) {
    if (!is_fault_of_statement(error)) throw;
    return std::nullopt;
  }
  if (notes.failure) std::rethrow_exception(notes.failure);
  return notes.uses;
}

}  // namespace

bool can_notice(const std::set<TableColumn>& read, const std::set<TableColumn>& changed) {
  return std::ranges::any_of(read, [&](const TableColumn& column) {
    return changed.contains(column) || changed.contains({column.table});
  });
}

std::optional<TableUses> uses_of_insert(const Database& database, const std::string& table) {
  return uses_of(database, "INSERT INTO " + main_table(table) + " DEFAULT VALUES");
}

std::optional<TableUses> uses_of_delete(const Database& database, const std::string& table) {
  return uses_of(database, "DELETE FROM " + main_table(table));
}

std::set<TableColumn> columns_behind(const Database& database, const std::string& table_or_view) {
  return uses_of(database, "SELECT * FROM " + main_table(table_or_view)).value_or(TableUses{}).read_columns;
}

std::set<std::string> tables_behind(const Database& database, const std::string& table_or_view) {
  return uses_of(database, "SELECT * FROM " + main_table(table_or_view)).value_or(TableUses{}).read;
}

std::set<std::string> tables_queried_in(const Database& database, std::string_view sql) {
  const std::vector<SqlToken> tokens = sql_tokens(sql);
  std::set<std::string> tables;
  bool is_in_query = false;
  for (std::size_t i = 2; i < tokens.size(); ++i) {
    is_in_query = is_in_query || tokens[i - 1].is_word("FROM") || tokens[i - 1].is_word("IN");
    const bool is_column = tokens[i - 1].is_mark('.') && !equal_ignoring_case(tokens[i - 2].text, "main");
    if (!is_in_query || is_column) continue;
    const std::string& name = tokens[i].text;
    if (schema_has(database, name, "CREATE TABLE%") || schema_has(database, name, "CREATE VIEW%"))
      tables.merge(tables_behind(database, name));
  }
  return tables;
}

}  // namespace sqlxml::sqlite
