#pragma once

#include <span>

#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// The visible tables that `selection` asks for, under the smallest of the standard's mappings that it
/// allows: that of a table for a query or one named table, of a schema if the selection names just one, else
/// of a catalog.
MappedObject select_tables(Source& source, const Selection& selection, const DiagnosticHandler& on_warning);

/// Removes the tables without columns, which are not visible (4.10.8), and warns of each. Throws if the user
/// named one of them.
void drop_left_out_tables(std::vector<Table>& tables, const DiagnosticHandler& on_warning);

/// Gives columns the types that the user chose, and keeps the source's own in `replaced_type`.
void apply_column_types(std::span<Table> tables, std::span<const ColumnType> types);

}  // namespace sqlxml
