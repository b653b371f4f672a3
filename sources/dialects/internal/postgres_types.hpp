// Maps PostgreSQL's built-in types and arrays to SQL types. It needs no connection, so dumps use it too.
#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// The SQL type for a built-in type of PostgreSQL, such as `timestamp(3) with time zone`. Returns nothing for
/// an array, or for a type that has no mapping.
std::optional<SqlType> postgres_type(std::string_view declaration);

/// Wraps `element` in one array type for each dimension.
SqlType array_of(SqlType element, int dimensions);

/// What the arrays in a column look like. PostgreSQL lets each value have its own dimensions and bounds.
struct ArrayShapes {
  int min_dimensions = 0;  ///< 0 if no array has an element.
  int max_dimensions = 0;
  bool has_other_bounds = false;  ///< Whether an array does not start at 1.
};

/// Gives an array column the dimensions that its values have. If no one array type can hold them all, the
/// column becomes text, with a warning. `declaration` then names its type.
void fit_array_column(Table& table, Column& column, const ArrayShapes& shapes,
                      const std::string& declaration);

}  // namespace sqlxml
