#include "clr/src/tracing.hpp"

#include <algorithm>
#include <numbers>
#include <tuple>

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr double chord_angle = degree;

/// Three points count as collinear if the sine of the angle at the first is below this.
constexpr double straight_sine = 1e-9;

/// Appends the points between `from` and `to`, going counterclockwise about `axis`.
void append_chord_ends(Path& path, const Vector& centre, const Vector& axis, const Vector& from,
                       const Vector& to) {
  const Vector radius = from - centre;
  const Vector quarter_turn = cross(axis, radius);
  double sweep = std::atan2(dot(to - centre, quarter_turn), dot(to - centre, radius));
  if (sweep < 0) sweep += 2 * std::numbers::pi;
  for (int step = 1; (step + 0.5) * chord_angle < sweep; ++step) {
    path.push_back(centre + radius * std::cos(step * chord_angle) +
                   quarter_turn * std::sin(step * chord_angle));
  }
}

Path trace_arc(const Vector& start, const Vector& middle, const Vector& end) {
  // An arc gets the same chords in both directions, so that going back over it shows as an overlap.
  if (std::tie(end.x, end.y, end.z) < std::tie(start.x, start.y, start.z)) {
    Path path = trace_arc(end, middle, start);
    std::ranges::reverse(path);
    return path;
  }
  const Vector u = middle - start;
  const Vector v = end - start;
  const Vector normal = cross(u, v);
  if (norm(normal) <= straight_sine * norm(u) * norm(v)) return {start, middle, end};
  const Vector centre =
      start + (cross(normal, u) * dot(v, v) + cross(v, normal) * dot(u, u)) * (0.5 / dot(normal, normal));
  Path path{start};
  append_chord_ends(path, centre, unit(normal), start, middle);
  path.push_back(middle);
  append_chord_ends(path, centre, unit(normal), middle, end);
  path.push_back(end);
  return path;
}

/// SQL Server rejects an edge between opposite points of the globe, since no route between them is the
/// shortest.
void check_globe_edges(std::span<const Point> points) {
  const auto edge = std::ranges::adjacent_find(points, [](const Point& a, const Point& b) {
    return a.y == -b.y && (std::abs(a.y) == 90 || std::abs(std::remainder(a.x - b.x, 360)) == 180);
  });
  if (edge == points.end()) return;
  throw Error(fmt::format("the edge from ({} {}) to ({} {}) joins opposite points of the globe", edge[0].x,
                          edge[0].y, edge[1].x, edge[1].y),
              sqlstate::data_exception);
}

void append_trace(Path& path, Shape figure, SpatialKind type, std::size_t& chord_count) {
  const std::span<const Point> points = figure.points();
  if (figure.type() == ShapeKind::compound_curve) {
    for (const Shape part : figure.parts()) append_trace(path, part, type, chord_count);
  } else if (figure.type() == ShapeKind::circular_string) {
    for (std::size_t i = 0; i + 2 < points.size(); i += 2) {
      const Path arc =
          trace_arc(place_of(points[i], type), place_of(points[i + 1], type), place_of(points[i + 2], type));
      chord_count += arc.size() - 1;
      if (chord_count > max_chords)
        throw too_intricate(fmt::format("its arcs span over {} degrees", max_chords));
      path.insert(path.end(), arc.begin(), arc.end());
    }
  } else {
    if (type == SpatialKind::geography) check_globe_edges(points);
    for (const Point& point : points) path.push_back(place_of(point, type));
  }
}

}  // namespace

Error too_intricate(std::string_view reason) {
  return Error(
      fmt::format("the shape's flags are not worked out, since {}; give them with --valid, and for a "
                  "geography --larger-than-hemisphere",
                  reason));
}

Vector place_of(const Point& point, SpatialKind type) {
  if (type == SpatialKind::geometry) return {point.x, point.y, 0};
  // Equivalent coordinates must give exactly the same vector: any longitude at a pole, and longitudes that
  // are 360 degrees apart.
  if (std::abs(point.y) == 90) return {0, 0, point.y / 90};
  const double turned = std::remainder(point.x, 360);
  const double longitude = (turned == -180 ? 180 : turned) * degree;
  const double latitude = point.y * degree;
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

Path trace(Shape figure, SpatialKind type, std::size_t& chord_count) {
  Path path;
  append_trace(path, figure, type, chord_count);
  path.erase(std::unique(path.begin(), path.end()), path.end());
  return path;
}

}  // namespace sqlxml::clr
