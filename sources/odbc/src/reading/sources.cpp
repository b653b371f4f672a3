// What the ODBC sources share in describing their tables.

#include "sources/odbc/src/reading/sources.hpp"

#include <utility>

#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"

namespace sqlxml::odbc {

void add_column(Table& table, const std::string& name, const std::optional<SqlType>& type,
                const std::string& type_name, Nullability nullability) {
  table.columns.push_back({name, type.value_or(text_form_type(type_name)),
                           table.kind == TableKind::base_table ? nullability : Nullability::nullable});
  if (!type) warn_of_text_form(table, name, type_name);
}

void add_described_columns(Table& table, std::span<const ColumnDescription> columns) {
  for (const ColumnDescription& column : columns) {
    add_column(table, column.name, type_of_code(column),
               column.type_name.empty() ? "unknown" : column.type_name,
               column.is_nullable ? Nullability::nullable : Nullability::not_null);
  }
}

Table described_query(std::string_view sql, std::vector<ColumnDescription> columns) {
  if (columns.empty()) throw not_a_query();
  Table table{.kind = TableKind::query, .query = std::string(sql)};
  add_described_columns(table, columns);
  return table;
}

void warn_about(Table& table, std::string message, const std::string& column) {
  table.warnings.push_back({std::move(message),
                            std::string(sqlstate::warning),
                            {.table = table_label(table), .column_name = column}});
}

void leave_out_column(Table& table, const std::string& column, const std::string& reason) {
  warn_about(table, reason + std::string(so_it_is_left_out), column);
  table.warnings.back().sqlstate = sqlstate::column_cannot_be_mapped;
}

std::string unreadable_reason(const DriverError& error) {
  return "it cannot be read (" + error.diagnostic().message + ")";
}

void leave_out_unreadable(Table& table, const DriverError& error) {
  leave_out(table, unreadable_reason(error));
}

}  // namespace sqlxml::odbc
