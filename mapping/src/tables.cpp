#include "mapping/internal/tables.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"

namespace sqlxml {

std::string table_label(const Table& table) {
  return table.kind == TableKind::query ? "(query)" : table.name.local;
}

const Column* find_column(const Table& table, std::string_view name) {
  const auto found = std::ranges::find(table.columns, name, &Column::name);
  return found == table.columns.end() ? nullptr : &*found;
}

std::vector<std::string> column_names(const Table& table) {
  std::vector<std::string> names(table.columns.size());
  std::ranges::transform(table.columns, names.begin(), &Column::name);
  return names;
}

Diagnostic key_warning(const Table& table, std::string_view kind, std::span<const std::string> columns,
                       std::string_view reason) {
  return {fmt::format("the {} ({}) is left out: {}", kind, fmt::join(columns, ", "), reason),
          std::string(sqlstate::warning),
          {.table = table_label(table)}};
}

}  // namespace sqlxml
