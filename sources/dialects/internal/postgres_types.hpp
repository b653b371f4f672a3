#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

/// What a built-in type of PostgreSQL means, such as `timestamp(3) with time zone`. Nothing for an array,
/// or for a type that has no mapping.
std::optional<SqlType> postgres_type(std::string_view declaration);

/// `element` in as many arrays as `dimensions`.
SqlType array_of(SqlType element, int dimensions);

/// What the arrays in a column look like. PostgreSQL lets each value have its own dimensions and bounds.
struct ArrayShapes {
  int min_dimensions = 0;  ///< 0 if no array has an element.
  int max_dimensions = 0;
  bool has_other_bounds = false;  ///< Whether an array does not start at 1.
};

/// Gives an array column the dimensions that its values have. If one type cannot hold them all, makes it
/// text, of the native type `declaration`, and warns.
void fit_array_column(Table& table, Column& column, const ArrayShapes& shapes,
                      const std::string& declaration);

}  // namespace sqlxml
