#pragma once

#include <set>
#include <span>
#include <utility>

#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// The visible tables that `selection` asks for, and the mapping that suits them.
MappedObject select_tables(Source& source, const Selection& selection, const DiagnosticHandler& on_warning);

/// The index of a table, and of a column in it.
using ColumnPlace = std::pair<std::size_t, std::size_t>;

/// Gives the columns their new types, and returns which they were.
std::set<ColumnPlace> apply_column_types(std::span<Table> tables, std::span<const ColumnType> types);

}  // namespace sqlxml
