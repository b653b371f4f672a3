// What the ODBC sources share in describing their tables.

#include "sources/odbc/src/reading/sources.hpp"

namespace sqlxml::odbc {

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

}  // namespace sqlxml::odbc
