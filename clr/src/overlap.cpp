#include "clr/src/overlap.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sqlxml::clr {
namespace {

bool share_a_stretch(Edge longer, Edge shorter, double tolerance) {
  if (norm(longer.to - longer.from) < norm(shorter.to - shorter.from)) std::swap(longer, shorter);
  const Vector along = unit(longer.to - longer.from);
  const Vector start = shorter.from - longer.from;
  const Vector end = shorter.to - longer.from;
  if (std::abs(cross(along, start).z) > tolerance || std::abs(cross(along, end).z) > tolerance) return false;
  const auto [near, far] = std::minmax({dot(along, start), dot(along, end)});
  return std::min(far, norm(longer.to - longer.from)) - std::max(near, 0.0) > tolerance;
}

}  // namespace

bool any_edges_overlap(const std::vector<Edge>& edges, double min_magnitude) {
  const auto tolerance_of = [&](const Edge& edge) {
    return relative_rounding * std::max(min_magnitude, magnitude_of(edge));
  };
  return any_close_pair(edges, tolerance_of, [&](std::size_t a, std::size_t b) {
    return share_a_stretch(edges[a], edges[b], std::max(tolerance_of(edges[a]), tolerance_of(edges[b])));
  });
}

}  // namespace sqlxml::clr
