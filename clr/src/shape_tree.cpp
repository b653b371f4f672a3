#include "clr/src/shape_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {
namespace {

constexpr auto shape_keywords = std::to_array<std::string_view>(
    {"POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION",
     "CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "FULLGLOBE"});

// The ranges of MS-SSCLRT 2.1.5.
constexpr double max_latitude = 90;
constexpr double max_longitude = 15069;

template <class... Arguments>
void require_of_shape(bool holds, fmt::format_string<const Arguments&...> rule,
                      const Arguments&... arguments) {
  if (!holds) throw Error(fmt::format(rule, arguments...), sqlstate::data_exception);
}

bool may_hold(ShapeKind whole, ShapeKind part) {
  switch (whole) {
    case ShapeKind::geometry_collection: return part != ShapeKind::full_globe;
    case ShapeKind::compound_curve: return is_point_list(part);
    case ShapeKind::curve_polygon: return is_point_list(part) || part == ShapeKind::compound_curve;
    default: return part == plain_part_of(whole);
  }
}

/// Like `==`, except that two missing ordinates (NaNs) are equal.
bool ordinates_agree(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

void check_points(Shape shape) {
  const ShapeKind type = shape.type();
  const std::span<const Point> points = shape.points();
  const std::size_t count = points.size();
  if (count == 0) return;
  if (type == ShapeKind::point) {
    require_of_shape(count == 1, "a POINT has {} points", count);
  } else if (type == ShapeKind::line_string) {
    require_of_shape(count >= 2, "a LINESTRING needs at least 2 points");
  } else if (type == ShapeKind::circular_string) {
    require_of_shape(count >= 3 && count % 2 == 1,
                     "a CIRCULARSTRING needs an odd number of points, from 3 up");
    const auto is_level = [&](const Point& point) { return ordinates_agree(point.z, points.front().z); };
    require_of_shape(std::ranges::all_of(points, is_level),
                     "the points of a CIRCULARSTRING must all have one Z");
  }
}

void check_ring(Shape ring) {
  const std::size_t joints = ring.part_count() == 0 ? 0 : ring.part_count() - 1;
  require_of_shape(ring.points().size() - joints >= 4, "a ring needs at least 4 points");
  require_of_shape(is_same_place(ring.points().front(), ring.points().back()),
                   "a ring must end where it starts");
}

/// The point where two parts meet is stored only once, so its two copies must also agree in Z and M.
void check_joint(const Point& end, const Point& start) {
  require_of_shape(
      is_same_place(end, start) && ordinates_agree(end.z, start.z) && ordinates_agree(end.m, start.m),
      "each part of a COMPOUNDCURVE must start where the last one ends");
}

}  // namespace

std::string_view keyword_of(ShapeKind type) { return shape_keywords[static_cast<std::size_t>(type) - 1]; }

std::optional<ShapeKind> shape_type_named(std::string_view keyword) {
  for (std::size_t i = 0; i < shape_keywords.size(); ++i) {
    if (equal_ignoring_case(keyword, shape_keywords[i])) return static_cast<ShapeKind>(i + 1);
  }
  return std::nullopt;
}

std::optional<ShapeKind> plain_part_of(ShapeKind type) {
  switch (type) {
    case ShapeKind::multi_point: return ShapeKind::point;
    case ShapeKind::multi_polygon: return ShapeKind::polygon;
    case ShapeKind::polygon:
    case ShapeKind::multi_line_string:
    case ShapeKind::compound_curve:
    case ShapeKind::curve_polygon: return ShapeKind::line_string;
    default: return std::nullopt;
  }
}

void append_stored_points(std::vector<Point>& out, Shape figure) {
  const auto append = [&](std::span<const Point> run) { out.insert(out.end(), run.begin(), run.end()); };
  if (figure.part_count() == 0) {
    append(figure.points());
    return;
  }
  append(figure.points().first(1));
  for (const Shape part : figure.parts()) append(part.points().subspan(1));
}

void ShapeTree::reset(SpatialKind type) {
  type_ = type;
  nodes_.clear();
  points_.clear();
  open_nodes_.clear();
  dimensions_ = {};
}

void ShapeTree::open(ShapeKind type) {
  require_of_shape(open_nodes_.size() < max_depth, "shapes are nested more than {} deep", max_depth);
  require_of_shape(type != ShapeKind::full_globe || type_ == SpatialKind::geography,
                   "only a geography can be FULLGLOBE");
  if (!open_nodes_.empty()) {
    ShapeNode& whole = nodes_[open_nodes_.back()];
    require_of_shape(may_hold(whole.type, type), "a {} cannot hold a {}", keyword_of(whole.type),
                     keyword_of(type));
    ++whole.part_count;
  }
  open_nodes_.push_back(nodes_.size());
  nodes_.push_back({.type = type, .first_point = points_.size()});
}

void ShapeTree::add(const Point& point) {
  require_of_shape(
      std::isfinite(point.x) && std::isfinite(point.y) && !std::isinf(point.z) && !std::isinf(point.m),
      "a coordinate is not a finite number");
  if (type_ == SpatialKind::geography) {
    require_of_shape(std::abs(point.y) <= max_latitude, "the latitude {0} is not from -{1} to {1}", point.y,
                     max_latitude);
    require_of_shape(std::abs(point.x) <= max_longitude, "the longitude {0} is not from -{1} to {1}", point.x,
                     max_longitude);
  }
  dimensions_.has_z |= !std::isnan(point.z);
  dimensions_.has_m |= !std::isnan(point.m);
  points_.push_back(point);
}

void ShapeTree::close() {
  ShapeNode& node = nodes_[open_nodes_.back()];
  node.point_count = points_.size() - node.first_point;
  node.descendant_count = nodes_.size() - open_nodes_.back() - 1;
  open_nodes_.pop_back();

  const ShapeNode* whole = open_nodes_.empty() ? nullptr : &nodes_[open_nodes_.back()];
  const Shape shape(&node, points_.data());
  if (whole != nullptr && has_rings(whole->type)) check_ring(shape);
  check_points(shape);
  if (whole != nullptr && whole->type == ShapeKind::compound_curve) {
    require_of_shape(node.point_count > 0, "a part of a COMPOUNDCURVE cannot be empty");
    if (whole->part_count > 1) check_joint(points_[node.first_point - 1], points_[node.first_point]);
  }
}

bool ShapeTree::has_version_2_shapes() const {
  return std::ranges::any_of(nodes_, needs_version_2, &ShapeNode::type);
}

}  // namespace sqlxml::clr
