#include "sources/internal/source_messages.hpp"

#include <utility>

#include "sources/internal/stored_values.hpp"

namespace sqlxml {

void add_column(Table& table, const std::string& name, const std::optional<SqlType>& type,
                const std::string& type_name, Nullability nullability) {
  table.columns.push_back({name, type.value_or(text_form_type(type_name)),
                           table.kind == TableKind::base_table ? nullability : Nullability::nullable});
  if (!type) warn_of_text_form(table, name, type_name);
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

std::string unreadable_reason(const Error& error) {
  return "it cannot be read (" + error.diagnostic().message + ")";
}

void leave_out_unreadable(Table& table, const Error& error) { leave_out(table, unreadable_reason(error)); }

}  // namespace sqlxml
