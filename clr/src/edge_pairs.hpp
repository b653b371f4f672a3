#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "clr/src/tracing.hpp"

// Finds the edges of a flat shape that lie close together, without comparing every pair.
namespace sqlxml::clr {

/// How far rounding may have moved a point whose coordinates are at most 1 in magnitude.
inline constexpr double relative_rounding = 8 * std::numeric_limits<double>::epsilon();

/// A straight piece of a path in the plane z = 0.
struct Edge {
  Vector from;
  Vector to;
};

/// The edges of all the paths, in order.
std::vector<Edge> edges_of(const std::vector<Outline>& outlines);

/// The largest absolute value of an edge's coordinates.
double magnitude_of(const Edge& edge);

using EdgeMargin = std::function<double(const Edge&)>;
using EdgePairTest = std::function<bool(std::size_t, std::size_t)>;

/// Calls `test` with the indexes of each pair of edges whose bounding boxes meet, after each box has been
/// grown by its edge's margin. Stops and returns true as soon as `test` does. Throws if there are too many
/// such pairs. It is quickest when edges that are adjacent in the list are also close in the plane.
bool any_close_pair(std::span<const Edge> edges, const EdgeMargin& margin_of, const EdgePairTest& test);

}  // namespace sqlxml::clr
