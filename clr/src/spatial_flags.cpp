#include "clr/src/spatial_flags.hpp"

#include <algorithm>
#include <array>

#include "clr/src/overlap.hpp"
#include "clr/src/polygon_validity.hpp"
#include "clr/src/touches.hpp"
#include "clr/src/tracing.hpp"

namespace sqlxml::clr {
namespace {

/// A point is inside a hemisphere if the cosine of its angle from the hemisphere's centre is above this.
constexpr double min_cosine = 1e-9;

/// `outer_frame` is a square that encloses every point that `flatten` can return.
constexpr double far_away = 2 / min_cosine;
constexpr auto outer_frame = std::to_array<Vector>({{-far_away, -far_away},
                                                    {far_away, -far_away},
                                                    {far_away, far_away},
                                                    {-far_away, far_away},
                                                    {-far_away, -far_away}});

/// Calls `visit` for each point, curve and polygon that is not empty.
template <class Visit>
void for_each_leaf(Shape shape, const Visit& visit) {
  if (is_collection(shape.type())) {
    for (const Shape member : shape.parts()) for_each_leaf(member, visit);
  } else if (!shape.points().empty()) {
    visit(shape);
  }
}

template <class Visit>
void for_each_figure(Shape leaf, const Visit& visit) {
  if (!has_rings(leaf.type())) return visit(leaf);
  for (const Shape ring : leaf.parts()) visit(ring);
}

std::vector<Outline> outlines_of(Shape shape, SpatialKind type) {
  std::vector<Outline> outlines;
  std::size_t chord_count = 0;
  for_each_leaf(shape, [&](Shape leaf) {
    Outline& outline = outlines.emplace_back();
    for_each_figure(leaf, [&](Shape figure) { outline.push_back(trace(figure, type, chord_count)); });
  });
  return outlines;
}

/// The direction of SQL Server's EnvelopeCenter: the sum of the points as vectors, not normalized. The two
/// ends of a closed figure count as one point.
Vector envelope_centre(Shape shape) {
  Vector sum;
  for_each_leaf(shape, [&](Shape leaf) {
    for_each_figure(leaf, [&](Shape figure) {
      std::vector<Point> points;
      append_stored_points(points, figure);
      if (points.size() > 1 && is_same_place(points.front(), points.back())) points.pop_back();
      for (const Point& point : points) sum = sum + place_of(point, SpatialKind::geography);
    });
  });
  return sum;
}

/// The gnomonic projection of a geography: from the middle of the globe, onto the plane that touches it at
/// the shape's centre. That makes great-circle edges straight. Returns nullopt if the shape is not all inside
/// the hemisphere around that centre.
std::optional<std::vector<Outline>> flatten(Shape shape, std::vector<Outline> outlines) {
  const Vector centre = unit(envelope_centre(shape));
  const Vector right = unit(cross(std::abs(centre.z) < 0.5 ? Vector{0, 0, 1} : Vector{1, 0, 0}, centre));
  const Vector up = cross(centre, right);
  for (Outline& outline : outlines) {
    for (Path& path : outline) {
      for (Vector& place : path) {
        const double cosine = dot(place, centre);
        if (std::isnan(cosine) || cosine <= min_cosine) return std::nullopt;
        place = {dot(place, right) / cosine, dot(place, up) / cosine};
      }
    }
  }
  return outlines;
}

std::optional<std::vector<Outline>> flatten(Shape shape) {
  return flatten(shape, outlines_of(shape, SpatialKind::geography));
}

bool is_counterclockwise(const Path& ring) {
  double twice_area = 0;
  for (std::size_t i = 2; i < ring.size(); ++i)
    twice_area += cross(ring[i - 1] - ring[0], ring[i] - ring[0]).z;
  return twice_area > 0;
}

/// Orders the rings as GEOS expects. A geography's interior is to the left of each ring, so the shell is the
/// counterclockwise one, wherever it is in the list. If all rings are holes, the interior is the rest of the
/// globe, and `outer_frame` stands in for the shell. Returns false if there are several shells.
bool put_shell_first(Outline& rings) {
  const auto shell_count = std::partition(rings.begin(), rings.end(), is_counterclockwise) - rings.begin();
  if (shell_count == 0) rings.emplace(rings.begin(), outer_frame.begin(), outer_frame.end());
  return shell_count <= 1;
}

ShapeTree as_multi_polygon(const std::vector<Outline>& outlines) {
  ShapeTree tree;
  tree.open(ShapeKind::multi_polygon);
  for (const Outline& outline : outlines) {
    tree.open(ShapeKind::polygon);
    for (const Path& path : outline) {
      tree.open(ShapeKind::line_string);
      for (const Vector& place : path) tree.add({place.x, place.y});
      tree.close();
    }
    tree.close();
  }
  tree.close();
  return tree;
}

bool has_short_path(const std::vector<Outline>& outlines, std::size_t min_places) {
  return std::ranges::any_of(outlines, [&](const Outline& outline) {
    return std::ranges::any_of(outline, [&](const Path& path) { return path.size() < min_places; });
  });
}

/// Checks a shape whose parts may not overlap each other, which is any but points and a GEOMETRYCOLLECTION.
bool is_valid_group(Shape shape, SpatialKind type) {
  const bool is_surface = has_rings(shape.type()) || shape.type() == ShapeKind::multi_polygon;
  std::optional<std::vector<Outline>> outlines = outlines_of(shape, type);
  if (has_short_path(*outlines, is_surface ? 4 : 2)) return false;
  if (type == SpatialKind::geography) {
    outlines = flatten(shape, std::move(*outlines));
    if (!outlines) return true;  // The shape has no projection, so it is assumed to be valid.
  }
  // A geography's points were rounded on the unit sphere, so their error does not shrink near the origin.
  if (any_edges_overlap(edges_of(*outlines), type == SpatialKind::geography ? 1 : 0)) return false;
  if (!is_surface) return true;
  if (type == SpatialKind::geography) {
    restore_touches(*outlines);
    if (!std::ranges::all_of(*outlines, put_shell_first)) return false;
  }
  return polygons_are_valid(as_multi_polygon(*outlines));
}

bool is_valid_member(Shape shape, SpatialKind type) {
  if (shape.points().empty() || shape.type() == ShapeKind::point || shape.type() == ShapeKind::multi_point)
    return true;
  if (shape.type() != ShapeKind::geometry_collection) return is_valid_group(shape, type);
  bool is_valid = true;
  for (const Shape member : shape.parts()) {
    is_valid = is_valid_member(member, type);
    if (!is_valid) break;
  }
  return is_valid;
}

bool has_inside_out_polygon(Shape shape) {
  bool is_found = false;
  for_each_leaf(shape, [&](Shape leaf) {
    if (is_found || !has_rings(leaf.type())) return;
    const std::optional<std::vector<Outline>> flat = flatten(leaf);
    is_found = !flat || std::ranges::none_of(flat->front(), is_counterclockwise);
  });
  return is_found;
}

}  // namespace

bool is_valid_shape(const ShapeTree& shapes) { return is_valid_member(shapes.root(), shapes.type()); }

bool exceeds_hemisphere(const ShapeTree& shapes, bool is_valid) {
  const Shape root = shapes.root();
  return root.type() == ShapeKind::full_globe || !flatten(root) || (is_valid && has_inside_out_polygon(root));
}

}  // namespace sqlxml::clr
