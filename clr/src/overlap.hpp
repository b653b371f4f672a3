#pragma once

#include <vector>

#include "clr/src/edge_pairs.hpp"

namespace sqlxml::clr {

/// Whether any two edges run along each other for some distance, which GEOS allows in a line but SQL Server
/// does not. The tolerance for rounding is proportional to the coordinates, or to `min_magnitude` if that is
/// larger.
bool any_edges_overlap(const std::vector<Edge>& edges, double min_magnitude);

}  // namespace sqlxml::clr
