#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sqlxml/mapping/catalog.hpp"

// Small questions about a table, which sources, targets and jobs all ask.
namespace sqlxml {

/// The table's name in a message.
std::string table_label(const Table& table);

/// Returns null if the table has no column of exactly this name.
const Column* find_column(const Table& table, std::string_view name);

std::vector<std::string> column_names(const Table& table);

/// The type that the source has for a column, even if the user has given the column another.
inline const SqlType& stored_type(const Column& column) {
  return column.replaced_type ? *column.replaced_type : column.type;
}

/// The warning that a key is left out of an XSD or a new table. `kind` is such as "foreign key".
Diagnostic key_warning(const Table& table, std::string_view kind, std::span<const std::string> columns,
                       std::string_view reason);

}  // namespace sqlxml
