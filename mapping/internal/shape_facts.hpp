#pragma once

#include <set>
#include <span>
#include <vector>

#include "mapping/internal/shape.hpp"

// What follows from the joins of a shape, for an export and for an import alike.
namespace sqlxml {

/// Whether the table has a row at most once for each value of `columns`, as far as `rows.key` shows.
bool identifies_row(const Rows& rows, const ColumnList& columns);

/// The positions of the named columns. The result is empty unless the table has them all.
ColumnList places_of(const Table& table, std::span<const std::string> names);

ColumnList all_columns(const Table& table);

/// The joins that the foreign keys of `child` make with `parent`, for child rows inside parent rows.
std::vector<Join> joins_by_foreign_key(const Table& child, const Table& parent);

/// The same join with the inner and the outer rows exchanged.
Join reversed(const Join& join);

/// A join as `sql:join` has it: "order_id = id".
std::string join_text(const Table& inner, const Table& outer, const Join& join);

/// Sets the key of each node of rows that has none, from the declared keys of its table. The primary key also
/// becomes the default order of all rows that are nested or have others inside them.
void choose_keys(DocumentShape& shape);

/// The tables that may have one row in several places of a document.
std::set<const Table*> repeated_tables(std::span<const RowsPath> paths);

/// Those of them whose repeats an import merges. If a table's elements are counted, each is a row of its own.
std::set<const Table*> merged_tables(std::span<const RowsPath> paths);

/// Returns copies of the tables that the shape has, with only the columns that it uses, and points the shape
/// to those. They are in the order of `tables`, into which the shape must point. Their keys are unchanged.
std::vector<Table> narrow_tables(DocumentShape& shape, std::span<const Table> tables);

/// Calls `visit` for each node of rows, with the nearest enclosing one or null. Outer nodes come first.
void for_each_rows(DocumentShape& shape, const std::function<void(ShapeNode& node, ShapeNode* outer)>& visit);

}  // namespace sqlxml
