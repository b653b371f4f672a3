#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "mapping/internal/shape_template.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// The tables of one export, with all their columns.
struct SelectedTables {
  /// Under the smallest of the standard's mappings that the selection allows: that of a table for a query or
  /// one named table, of a schema if the selection names just one, else of a catalog. Queries come last.
  MappedObject object;
  std::vector<std::string> search_path{};
  std::vector<Table> excluded{};
  std::set<std::string> shared_names{};  ///< The names that several tables of the catalog have, in capitals.
  /// For a template, the place in `object.tables` of each element's table.
  std::map<const RowsRequest*, std::size_t> requested{};
};

/// The visible tables that `selection` asks for.
SelectedTables select_tables(Source& source, const Selection& selection, const DiagnosticHandler& on_warning);

/// The tables and queries of a template. `selection` only limits where its tables are looked for.
SelectedTables select_tables(Source& source, const ParsedTemplate& shape, const Selection& selection,
                             const DiagnosticHandler& on_warning);

/// Removes the tables without columns, which are not visible (4.10.8), and warns of each. Throws if the user
/// named one of them.
void drop_left_out_tables(std::vector<Table>& tables, const DiagnosticHandler& on_warning);

/// Gives columns the types that the user chose, and keeps the source's own in `replaced_type`.
void apply_column_types(std::span<Table> tables, std::span<const ColumnType> types);

/// The table and the position of each column that one of `patterns` names.
std::set<std::pair<const Table*, std::size_t>> excluded_columns(std::span<const Table> tables,
                                                                std::span<const std::string> patterns,
                                                                const DiagnosticHandler& on_warning);

/// The condition of each table that has one in `Selection::where`.
std::map<const Table*, std::string> conditions_of(const SelectedTables& selected,
                                                  std::span<const std::string> where);

/// Both conditions, of which either may be empty.
std::string both_conditions(const std::string& a, const std::string& b);

}  // namespace sqlxml
