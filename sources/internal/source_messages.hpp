#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"

// The errors and warnings that all sources share, so that they are worded alike.
namespace sqlxml {

inline Error not_a_query() { return Error::usage("the query must return rows, and change nothing"); }

/// Throws if `text` has a zero byte. A database's library would take it for the end, and drop the rest.
inline void refuse_zero_byte(std::string_view text) {
  if (text.find('\0') != std::string_view::npos)
    throw Error::usage("text for the database holds a zero byte");
}

inline constexpr std::string_view so_it_is_left_out = ", so it is left out";

/// Keeps a table out of the export, with a warning. If the user named the table, the export fails instead.
inline void leave_out(Table& table, const std::string& reason) {
  table.columns.clear();
  table.warnings = {{reason + std::string(so_it_is_left_out),
                     std::string(sqlstate::column_cannot_be_mapped),
                     {.table = table_label(table)}}};
}

/// Adds a column. If `type` is unset, the column is exported as text, with a warning.
void add_column(Table& table, const std::string& name, const std::optional<SqlType>& type,
                const std::string& type_name, Nullability nullability);

/// Adds a warning about a table, or about one of its columns.
void warn_about(Table& table, std::string message, const std::string& column = {});

/// Adds the warning that a column is left out. The caller must not have added it to the table.
void leave_out_column(Table& table, const std::string& column, const std::string& reason);

std::string unreadable_reason(const Error& error);
void leave_out_unreadable(Table& table, const Error& error);

}  // namespace sqlxml
