#include "clr/src/polygon_validity.hpp"

namespace sqlxml::clr {

bool polygons_are_valid(const ShapeTree& /*polygons*/) { return true; }

}  // namespace sqlxml::clr
