#pragma once

#include <bit>
#include <cstdint>
#include <iterator>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "sqlxml/clr/spatial.hpp"

// The in-memory form of a shape, which is converted to and from stored bytes, WKT and WKB. It is structured
// like WKT: a polygon's parts are its rings, and each part of a compound curve has both of its end points.
namespace sqlxml::clr {

/// The numbers are those of MS-SSCLRT 2.1.4.
enum class ShapeKind : std::uint8_t {
  point = 1,
  line_string,
  polygon,
  multi_point,
  multi_line_string,
  multi_polygon,
  geometry_collection,
  circular_string,
  compound_curve,
  curve_polygon,
  full_globe,
};

std::string_view keyword_of(ShapeKind type);
std::optional<ShapeKind> shape_type_named(std::string_view keyword);

/// The type of the parts that WKT writes without a keyword inside a `type`, if it has such parts.
std::optional<ShapeKind> plain_part_of(ShapeKind type);

constexpr bool is_collection(ShapeKind type) {
  return type >= ShapeKind::multi_point && type <= ShapeKind::geometry_collection;
}
constexpr bool has_rings(ShapeKind type) {
  return type == ShapeKind::polygon || type == ShapeKind::curve_polygon;
}
constexpr bool is_point_list(ShapeKind type) {
  return type == ShapeKind::line_string || type == ShapeKind::circular_string;
}
constexpr bool needs_version_2(ShapeKind type) { return type >= ShapeKind::circular_string; }

/// A missing Z or M. This is the NaN that .NET writes.
inline constexpr double missing_ordinate = std::bit_cast<double>(0xFFF8'0000'0000'0000);

/// For a geography, x is the longitude.
struct Point {
  double x = 0;
  double y = 0;
  double z = missing_ordinate;
  double m = missing_ordinate;
};

constexpr bool is_same_place(const Point& a, const Point& b) { return a.x == b.x && a.y == b.y; }

struct Dimensions {
  bool has_z = false;
  bool has_m = false;
};

/// One shape of a ShapeTree. Nodes are stored in depth-first order, so the descendants of a shape are
/// contiguous, and so are their points.
struct ShapeNode {
  ShapeKind type;
  std::size_t first_point = 0;
  std::size_t point_count = 0;
  std::size_t part_count = 0;
  std::size_t descendant_count = 0;
};

/// A view of one shape in a ShapeTree, valid until the tree changes.
class Shape {
 public:
  class Parts;

  Shape(const ShapeNode* node, const Point* all_points) : node_(node), all_points_(all_points) {}

  ShapeKind type() const { return node_->type; }
  /// The shape's points, including those of all its parts.
  std::span<const Point> points() const { return {all_points_ + node_->first_point, node_->point_count}; }
  std::size_t part_count() const { return node_->part_count; }
  Parts parts() const;

 private:
  const ShapeNode* node_;
  const Point* all_points_;
};

/// The direct parts of a shape, for a range-based for loop. It serves as its own iterator.
class Shape::Parts {
 public:
  explicit Parts(Shape whole) : part_(whole.node_ + 1, whole.all_points_), left_(whole.part_count()) {}

  Parts begin() const { return *this; }
  static std::default_sentinel_t end() { return {}; }

  Shape operator*() const { return part_; }
  bool operator==(std::default_sentinel_t) const { return left_ == 0; }
  Parts& operator++() {
    part_.node_ += part_.node_->descendant_count + 1;
    --left_;
    return *this;
  }

 private:
  Shape part_;
  std::size_t left_;
};

inline Shape::Parts Shape::parts() const { return Parts(*this); }

/// Appends the points of a point, curve or ring as SQL Server stores them. Where two parts of a compound
/// curve meet, the shared point is stored only once.
void append_stored_points(std::vector<Point>& out, Shape figure);

/// A shape, built by nested calls of `open`, `add` and `close`, which throw if it breaks a rule. The readers
/// of all three formats build one, so they all apply the same rules. The errors have no position; each reader
/// adds its own.
class ShapeTree {
 public:
  static constexpr std::size_t max_depth = 256;

  /// Empties the tree, but keeps its memory.
  void reset(SpatialKind type);

  /// Starts the root, or a part of the open shape.
  void open(ShapeKind type);
  void add(const Point& point);
  void close();

  SpatialKind type() const { return type_; }
  Shape root() const { return {nodes_.data(), points_.data()}; }
  /// Whether any point has a Z, and whether any has an M.
  Dimensions dimensions() const { return dimensions_; }
  bool has_version_2_shapes() const;

 private:
  SpatialKind type_ = SpatialKind::geometry;
  std::vector<ShapeNode> nodes_;
  std::vector<Point> points_;
  std::vector<std::size_t> open_nodes_;
  Dimensions dimensions_;
};

}  // namespace sqlxml::clr
