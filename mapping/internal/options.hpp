#pragma once

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// Throws a usage error for options that no XSD could express.
void check_options(const MappingOptions& options);

/// Whether the column can be null in the document. Any can, if invalid values are to become nulls.
inline bool may_be_null(const Column& column, const MappingOptions& options) {
  return column.nullability == Nullability::nullable || options.invalid_values == InvalidValues::null;
}

}  // namespace sqlxml
