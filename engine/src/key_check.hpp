#pragma once

#include <functional>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Whether the source knows that its keys hold for a column's values as values of the column's type.
using KeyAssurance = std::function<bool(const Table&, const Column&)>;

/// Drops each key that the document would break, and adds a warning to its table.
///
/// A key is trusted if the source vouches for its columns and their types and the options cannot break it.
/// Any other is checked on the values as they are exported. That reads each table concerned once, for all its
/// keys.
void drop_broken_keys(Source& source, MappedObject& object, const MappingOptions& options,
                      const KeyAssurance& is_vouched_for);

}  // namespace sqlxml
