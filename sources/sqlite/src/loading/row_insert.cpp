#include "sources/sqlite/src/loading/row_insert.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "sources/internal/target.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

bool has_conflict_clause(const Database& database, const std::string& table) {
  Statement definition(database,
                       "SELECT sql FROM sqlite_schema WHERE type = 'table' AND name = ? COLLATE NOCASE");
  definition.bind(0, std::string_view(table));
  if (!definition.step()) return false;
  const std::vector<SqlToken> tokens = sql_tokens(definition.text("sql"));
  const auto starts_clause = [](const SqlToken& first, const SqlToken& second) {
    return first.is_word("ON") && second.is_word("CONFLICT");
  };
  return std::ranges::adjacent_find(tokens, starts_clause) != tokens.end();
}

std::string insert_sql(const Database& database, const std::string& table, const InsertTarget& target,
                       std::span<const std::string> columns) {
  // The table's own ON CONFLICT clauses could silently drop rows, so OR ABORT overrides them. That also
  // overrides the clauses inside its triggers, so it is used only if the table has such a clause.
  const bool has_clauses = has_conflict_clause(database, table);
  return fmt::format("INSERT {} INTO {} ({}) VALUES ({})", has_clauses ? "OR ABORT" : "", target.sql_name,
                     DefinitionWriter().names(columns), fmt::join(std::vector(columns.size(), '?'), ", "));
}

}  // namespace

RowInsert::RowInsert(const Database& database, const std::string& table, InsertTarget target,
                     std::span<const std::string> columns)
    : target_(std::move(target)),
      insert_(database, insert_sql(database, table, target_, columns)),
      rowid_column_(columns.size()) {
  const auto rowid = std::ranges::find(columns, target_.undeclared_rowid);
  if (target_.undeclared_rowid.empty() || rowid == columns.end()) return;
  rowid_column_ = static_cast<std::size_t>(rowid - columns.begin());
  rowid_lookup_.emplace(database, fmt::format("SELECT 1 FROM {} WHERE {} = ?", target_.sql_name, *rowid));
}

bool RowInsert::is_rowid_taken(const Value& rowid) {
  if (is_null(rowid)) return false;
  rowid_lookup_->bind(0, rowid);
  const bool is_taken = rowid_lookup_->step();
  rowid_lookup_->reset();
  if (is_taken) target_.on_new_rowid();
  return is_taken;
}

}  // namespace sqlxml::sqlite
