#pragma once

#include <string>
#include <string_view>

#include "clr/src/shape_tree.hpp"

namespace sqlxml::clr {

/// Parses well-known text, in Microsoft's form or in ISO's.
ShapeTree read_wkt(std::string_view text, SpatialKind type);

void append_wkt(std::string& out, const ShapeTree& shapes, WktSpelling spelling = WktSpelling::microsoft);

}  // namespace sqlxml::clr
