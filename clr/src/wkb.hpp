#pragma once

#include <vector>

#include "clr/src/shape_tree.hpp"

// ISO's well-known binary. NaN stands for a missing Z or M, and for the coordinates of an empty point.
namespace sqlxml::clr {

ShapeTree read_wkb(Bytes bytes, SpatialKind type);

std::vector<std::byte> write_wkb(const ShapeTree& shapes);

}  // namespace sqlxml::clr
