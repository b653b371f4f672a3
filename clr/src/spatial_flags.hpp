#pragma once

#include "clr/src/shape_tree.hpp"

// The two flags that SQL Server works out from a shape.
namespace sqlxml::clr {

bool is_valid_shape(const ShapeTree& shapes);

/// For a geography. An invalid polygon has no inside, so only its points count.
bool exceeds_hemisphere(const ShapeTree& shapes, bool is_valid);

}  // namespace sqlxml::clr
