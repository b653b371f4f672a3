#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>

#include "mapping/internal/shape.hpp"

// The options that change a standard shape. Each must be applied before those below it.
namespace sqlxml {

/// Removes the elements of some columns, each given by its table and its position there.
void exclude_columns(DocumentShape& shape, const std::set<std::pair<const Table*, std::size_t>>& columns);

/// --attributes: moves each column whose value is simple text into an attribute.
void make_attributes(DocumentShape& shape);

/// --nest: each request is TABLE or TABLE:KEY, where KEY is the columns of a foreign key, or the table that
/// it refers to. The shape must point into `tables`, which must have their declared keys.
void nest_tables(DocumentShape& shape, std::span<const std::string> requests, std::span<const Table> tables,
                 std::span<const std::string> search_path, const MappingOptions& options);

/// --row: renames the elements of the rows that are not nested.
void rename_rows(DocumentShape& shape, const std::string& name);

/// --root: renames the root element. A fragment gets one.
void rename_root(DocumentShape& shape, const std::string& name);

}  // namespace sqlxml
