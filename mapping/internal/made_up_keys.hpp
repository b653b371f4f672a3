#pragma once

#include <span>
#include <vector>

#include "mapping/internal/shape.hpp"

// A document may show which rows belong together by their nesting alone, and have no column of the join. An
// import then numbers the rows that are referred to, and gives those numbers to the rows that refer to them.
namespace sqlxml {

struct TableColumn {
  const Table* table;
  std::size_t index;

  const Column& column() const { return table->columns[index]; }
  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes.
  auto operator<=>(const TableColumn&) const = default;
};

/// Columns that joins make equal, and of which none is in the document.
struct MadeUpKey {
  TableColumn numbered;
  std::vector<TableColumn> columns;  ///< With the numbered one.
};

std::vector<MadeUpKey> made_up_keys(const DocumentShape& shape);

/// Throws if numbers cannot stand in for the key: if its column holds data, or if a foreign key in the
/// document has the old values.
void check_made_up_key(const MadeUpKey& key, const DocumentShape& shape);

/// A unique key whose columns are in every element of the table's rows. It is empty if there is none.
ColumnList key_in_document(const Table& table, std::span<const RowsPath> paths);

/// Changes tables that are to be created, so that they can hold what an import makes of a document. Made-up
/// keys become integers. A column that some rows may lack allows nulls, and a key that may no longer hold is
/// left out, with a warning. `shape` must point into `tables`.
void fit_tables_to_document(const DocumentShape& shape, std::span<Table> tables,
                            const DiagnosticHandler& on_warning);

}  // namespace sqlxml
