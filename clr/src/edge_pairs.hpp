#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "clr/src/tracing.hpp"

// Finds the edges of a flat shape that lie close together, without comparing every pair.
namespace sqlxml::clr {

/// How far rounding may have moved a place whose coordinates are at most 1.
inline constexpr double relative_rounding = 8 * std::numeric_limits<double>::epsilon();

/// A straight piece of a path in the plane z = 0.
struct Edge {
  Vector from;
  Vector to;
};

/// In the order of the paths.
std::vector<Edge> edges_of(const std::vector<Outline>& outlines);

/// The largest absolute value of an edge's coordinates.
double magnitude_of(const Edge& edge);

using EdgeMargin = std::function<double(const Edge&)>;
using EdgePairTest = std::function<bool(std::size_t, std::size_t)>;

/// Passes `test` the indexes of each two edges whose bounding boxes, grown by their margins, meet, until it
/// returns true. It is quickest when neighbours in the list are neighbours in the plane. Throws if there are
/// too many such pairs.
bool any_close_pair(std::span<const Edge> edges, const EdgeMargin& margin_of, const EdgePairTest& test);

}  // namespace sqlxml::clr
