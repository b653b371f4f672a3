#include "clr/src/touches.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "clr/src/edge_pairs.hpp"

namespace sqlxml::clr {
namespace {

/// The projection stretches an error on the sphere by up to the square of the distance from its centre.
double projection_error(double edge_magnitude, double vertex_magnitude) {
  return relative_rounding * (1 + edge_magnitude) * (1 + vertex_magnitude);
}

/// If `vertex` lies on `edge` between its ends, returns its distance from the start of the edge.
std::optional<double> distance_along(const Edge& edge, const Vector& vertex) {
  const double tolerance = projection_error(magnitude_of(edge), magnitude_of(Edge{vertex, vertex}));
  const Vector along = unit(edge.to - edge.from);
  const double distance = dot(along, vertex - edge.from);
  const bool is_on_edge = std::abs(cross(along, vertex - edge.from).z) <= tolerance && distance > tolerance &&
                          distance < norm(edge.to - edge.from) - tolerance;
  return is_on_edge ? std::optional(distance) : std::nullopt;
}

/// The vertices that lie on an edge, by the edge's index and then by their distance along it.
using Touches = std::map<std::pair<std::size_t, double>, Vector>;

Touches find_touches(const std::vector<Edge>& edges) {
  Touches touches;
  // In a ring, every vertex starts an edge.
  const auto note = [&](std::size_t edge, std::size_t other) {
    if (const std::optional<double> distance = distance_along(edges[edge], edges[other].from))
      touches[{edge, *distance}] = edges[other].from;
  };
  const auto margin_of = [](const Edge& edge) {
    return projection_error(magnitude_of(edge), magnitude_of(edge));
  };
  any_close_pair(edges, margin_of, [&](std::size_t a, std::size_t b) {
    note(a, b);
    note(b, a);
    return false;
  });
  return touches;
}

}  // namespace

void restore_touches(std::vector<Outline>& projected) {
  const Touches touches = find_touches(edges_of(projected));
  auto touch = touches.begin();
  std::size_t edge = 0;
  for (Outline& outline : projected) {
    for (Path& ring : outline) {
      Path joined{ring.front()};
      for (std::size_t i = 1; i < ring.size(); ++i, ++edge) {
        for (; touch != touches.end() && touch->first.first == edge; ++touch) joined.push_back(touch->second);
        joined.push_back(ring[i]);
      }
      ring = std::move(joined);
    }
  }
}

}  // namespace sqlxml::clr
