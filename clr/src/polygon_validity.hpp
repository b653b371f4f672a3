#pragma once

#include "clr/src/shape_tree.hpp"

namespace sqlxml::clr {

/// Whether a MULTIPOLYGON in the plane is valid by OGC's rules. A build without GEOS assumes that it is.
bool polygons_are_valid(const ShapeTree& polygons);

}  // namespace sqlxml::clr
