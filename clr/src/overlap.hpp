#pragma once

#include <vector>

#include "clr/src/edge_pairs.hpp"

namespace sqlxml::clr {

/// Whether two edges share a stretch, which GEOS allows in a line but SQL Server does not. Rounding is
/// allowed for in proportion to the coordinates, or to `min_magnitude` if that is larger. It is quickest when
/// neighbours in the list are neighbours in the plane.
bool any_edges_overlap(const std::vector<Edge>& edges, double min_magnitude);

}  // namespace sqlxml::clr
