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

Diagnostic key_warning(const Table& table, std::string_view kind, std::span<const std::string> columns,
                       std::string_view reason) {
  return {fmt::format("the {} ({}) is left out of the XSD: {}", kind, fmt::join(columns, ", "), reason),
          std::string(sqlstate::warning),
          {.table = table_label(table)}};
}

}  // namespace sqlxml
