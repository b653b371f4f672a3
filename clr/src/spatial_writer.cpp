// Encodes a geometry or geography as SQL Server stores it (MS-SSCLRT 2.1).

#include "base/internal/byte_cursor.hpp"
#include "clr/src/spatial_value.hpp"

namespace sqlxml::clr {
namespace {

/// Records that are written after their count.
struct CountedRecords {
  std::int32_t count = 0;
  std::vector<std::byte> bytes;

  template <class... Fields>
  void add(Fields... fields) {
    (append_little_endian(bytes, fields), ...);
    ++count;
  }

  void append_to(std::vector<std::byte>& out) const {
    append_little_endian(out, count);
    out.insert(out.end(), bytes.begin(), bytes.end());
  }
};

class SpatialWriter {
 public:
  explicit SpatialWriter(const SpatialValue& value) : value_(value) {
    add_shape(value.shapes.root(), no_offset);
  }

  void append_to(std::vector<std::byte>& out) const {
    const Properties properties = value_.properties;
    const bool has_tables =
        !properties.has(Property::single_point) && !properties.has(Property::single_segment);
    const bool is_latitude_first = value_.shapes.type() == SpatialKind::geography;
    append_little_endian(out, value_.version);
    append_little_endian(out, properties.bits);
    if (has_tables) append_little_endian(out, point_count());
    for (const Point& point : points_) {
      append_little_endian(out, is_latitude_first ? point.y : point.x);
      append_little_endian(out, is_latitude_first ? point.x : point.y);
    }
    if (properties.has(Property::has_z)) append_ordinates(out, &Point::z);
    if (properties.has(Property::has_m)) append_ordinates(out, &Point::m);
    if (!has_tables) return;
    figures_.append_to(out);
    shapes_.append_to(out);
    if (segments_.count > 0) segments_.append_to(out);
  }

 private:
  std::int32_t point_count() const { return static_cast<std::int32_t>(points_.size()); }

  void append_ordinates(std::vector<std::byte>& out, double Point::*ordinate) const {
    for (const Point& point : points_) append_little_endian(out, point.*ordinate);
  }

  void add_shape(Shape shape, std::int32_t parent) {
    const std::int32_t index = shapes_.count;
    shapes_.add(parent, shape.points().empty() ? no_offset : figures_.count, shape.type());
    if (is_collection(shape.type())) {
      for (const Shape member : shape.parts()) add_shape(member, index);
    } else if (has_rings(shape.type())) {
      FigureAttribute role = FigureAttribute::shell;
      for (const Shape ring : shape.parts()) {
        add_figure(ring, value_.version == 1 ? role : attribute_of(ring));
        role = FigureAttribute::hole;
      }
    } else if (!shape.points().empty()) {
      add_figure(shape, attribute_of(shape));
    }
  }

  static FigureAttribute attribute_of(Shape figure) {
    if (figure.type() == ShapeKind::compound_curve) return FigureAttribute::composite;
    return figure.type() == ShapeKind::circular_string ? FigureAttribute::arc : FigureAttribute::line;
  }

  void add_figure(Shape figure, FigureAttribute attribute) {
    figures_.add(attribute, point_count());
    append_stored_points(points_, figure);
    for (const Shape part : figure.parts()) add_segments(part);
  }

  void add_segments(Shape part) {
    const bool is_arc = part.type() == ShapeKind::circular_string;
    const std::size_t count = (part.points().size() - 1) / (is_arc ? 2 : 1);
    segments_.add(is_arc ? SegmentType::first_arc : SegmentType::first_line);
    for (std::size_t i = 1; i < count; ++i) segments_.add(is_arc ? SegmentType::arc : SegmentType::line);
  }

  const SpatialValue& value_;
  std::vector<Point> points_;
  CountedRecords figures_;
  CountedRecords shapes_;
  CountedRecords segments_;
};

}  // namespace

std::vector<std::byte> write_spatial(const SpatialValue& value) {
  std::vector<std::byte> out;
  append_little_endian(out, value.srid);
  if (!value.is_null()) SpatialWriter(value).append_to(out);
  return out;
}

}  // namespace sqlxml::clr
