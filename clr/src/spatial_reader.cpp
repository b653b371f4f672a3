// Decodes the bytes in which SQL Server stores a geometry or geography (MS-SSCLRT 2.1).

#include <utility>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "clr/src/field_reader.hpp"
#include "clr/src/spatial_value.hpp"

namespace sqlxml::clr {
namespace {

constexpr std::uint8_t reserved_properties = 0xC0;

/// The place of an array of fixed-size records, which has been checked to lie inside the value.
struct RecordTable {
  std::size_t start = 0;
  std::size_t count = 0;
  std::size_t record_bytes = 0;

  std::size_t offset_of(std::size_t index) const { return start + index * record_bytes; }
};

struct ShapeRecord {
  static constexpr std::size_t figure_field = 4;
  static constexpr std::size_t type_field = 8;
  static constexpr std::size_t size = 9;

  std::size_t offset;
  std::int32_t parent;
  std::int32_t figure;
};

/// A value is a set of tables (points, figures, shapes and segments) that refer to each other by index. Each
/// table is in depth-first order. So this reads each record once, in turn, and requires every index to name
/// the next unread record. Corrupt indexes therefore cannot make it loop, or read anything twice.
class SpatialReader {
 public:
  SpatialReader(Bytes bytes, SpatialValue& value)
      : bytes_(bytes), in_(bytes), value_(value), tree_(value.shapes) {}

  void read() {
    if (!read_header()) return;
    try {
      if (has(Property::single_point)) {
        read_lone_figure(ShapeKind::point, 1);
      } else if (has(Property::single_segment)) {
        read_lone_figure(ShapeKind::line_string, 2);
      } else {
        read_tables();
      }
    } catch (Error& error) {
      error.locate({.byte_offset = blamed_offset_});
      throw;
    }
  }

 private:
  bool has(Property property) const { return value_.properties.has(property); }
  bool is_geography() const { return tree_.type() == SpatialKind::geography; }

  template <class Field>
  Field field_at(std::size_t offset) const {
    return load_little_endian<Field>(as_chars(bytes_).data() + offset);
  }

  /// Returns false if the value is NULL.
  bool read_header() {
    value_.srid = in_.field("the SRID").little_endian<std::int32_t>();
    if (value_.is_null()) return false;
    with_position({.byte_offset = 0}, [&] { check_stored_srid(value_.srid, tree_.type()); });
    value_.version = in_.field("the version").byte();
    if (value_.version != 1 && value_.version != 2) {
      fail_at_byte(in_.offset() - 1, fmt::format("the version is {}, not 1 or 2", value_.version));
    }
    value_.properties.bits = in_.field("the flags").byte();
    if ((value_.properties.bits & reserved_properties) != 0)
      fail_at_byte(in_.offset() - 1, "a reserved flag is set");
    if (has(Property::single_point) && has(Property::single_segment)) {
      fail_at_byte(in_.offset() - 1, "the flags say both a single point and a single segment");
    }
    return true;
  }

  RecordTable take_table(std::size_t count, std::size_t record_bytes, std::string_view what) {
    const RecordTable table{in_.offset(), count, record_bytes};
    in_.field(what).bytes(count * record_bytes);
    return table;
  }

  std::size_t take_count(std::size_t record_bytes, std::string_view records) {
    const auto count = in_.field("a count").little_endian<std::uint32_t>();
    in_.check_count(count, record_bytes, records);
    return count;
  }

  RecordTable take_counted_table(std::size_t record_bytes, std::string_view records) {
    return take_table(take_count(record_bytes, records), record_bytes, records);
  }

  void take_points(std::size_t count) {
    points_ = take_table(count, 2 * sizeof(double), "the points");
    if (has(Property::has_z)) z_values_ = take_table(count, sizeof(double), "the Z values");
    if (has(Property::has_m)) m_values_ = take_table(count, sizeof(double), "the M values");
  }

  void read_lone_figure(ShapeKind type, std::size_t point_count) {
    take_points(point_count);
    tree_.open(type);
    add_points(0, point_count);
    tree_.close();
  }

  void read_tables() {
    take_points(take_count(2 * sizeof(double), "points"));
    figures_ = take_counted_table(1 + sizeof(std::int32_t), "figures");
    shapes_ = take_counted_table(ShapeRecord::size, "shapes");
    if (shapes_.count == 0) fail_at_byte(shapes_.start - sizeof(std::uint32_t), "there is no shape");
    if (shape_at(0).parent != no_offset) fail_at_byte(shapes_.start, "the first shape has a parent");
    read_shape();

    if (next_shape_ < shapes_.count) {
      const ShapeRecord stray = shape_at(next_shape_);
      fail_at_byte(stray.offset,
                   fmt::format("the parent of shape {} is {}, which is no collection open there", next_shape_,
                               stray.parent));
    }
    check_all_used(figures_, next_figure_, "a figure belongs to no shape");
    check_all_used(points_, next_point_, "a point belongs to no figure");
    if (segments_) check_all_used(*segments_, next_segment_, "a segment belongs to no figure");
  }

  static void check_all_used(const RecordTable& table, std::size_t used, std::string_view fault) {
    if (used < table.count) fail_at_byte(table.offset_of(used), std::string(fault));
  }

  ShapeRecord shape_at(std::size_t index) const {
    const std::size_t offset = shapes_.offset_of(index);
    return {offset, field_at<std::int32_t>(offset),
            field_at<std::int32_t>(offset + ShapeRecord::figure_field)};
  }

  ShapeKind type_of(const ShapeRecord& shape) const {
    const std::size_t offset = shape.offset + ShapeRecord::type_field;
    const auto type = field_at<ShapeKind>(offset);
    if (type < ShapeKind::point || type > ShapeKind::full_globe ||
        (value_.version == 1 && needs_version_2(type))) {
      fail_at_byte(offset,
                   fmt::format("version {} has no shape of type {}", value_.version, static_cast<int>(type)));
    }
    return type;
  }

  void read_shape() {
    const std::size_t index = next_shape_++;
    const ShapeRecord shape = shape_at(index);
    const ShapeKind type = type_of(shape);
    const std::size_t first_figure = next_figure_;
    const bool names_next_figure =
        std::cmp_equal(shape.figure, first_figure) && first_figure < figures_.count;
    blamed_offset_ = shape.offset;
    tree_.open(type);
    if (is_collection(type)) {
      while (next_shape_ < shapes_.count && std::cmp_equal(shape_at(next_shape_).parent, index)) read_shape();
    } else if (names_next_figure) {
      read_figures_of(type);
    }
    const bool is_marked_empty = shape.figure == no_offset && next_figure_ == first_figure;
    if (!names_next_figure && !is_marked_empty) {
      fail_at_byte(shape.offset + ShapeRecord::figure_field,
                   fmt::format("shape {} cannot have the figure offset {}", index, shape.figure));
    }
    tree_.close();
  }

  void read_figures_of(ShapeKind type) {
    if (!has_rings(type)) {
      if (figure_type(type) != type) fail_at_attribute(type);
      read_figure(type);
      return;
    }
    const std::size_t end = end_of_rings();
    do {
      const ShapeKind ring = figure_type(type);
      blamed_offset_ = figures_.offset_of(next_figure_);
      tree_.open(ring);
      read_figure(ring);
      tree_.close();
    } while (next_figure_ < end);
  }

  /// The index after the current polygon's last ring, which is the first figure of a later shape.
  std::size_t end_of_rings() const {
    for (std::size_t index = next_shape_; index < shapes_.count; ++index) {
      const std::int32_t figure = shape_at(index).figure;
      if (figure >= 0) return std::min(static_cast<std::size_t>(figure), figures_.count);
    }
    return figures_.count;
  }

  /// The type of the next figure, from its attribute and the type of the shape that owns it.
  ShapeKind figure_type(ShapeKind owner) const {
    const auto attribute = field_at<FigureAttribute>(figures_.offset_of(next_figure_));
    if (value_.version == 1 && owner == ShapeKind::polygon) {
      if (attribute == FigureAttribute::shell || attribute == FigureAttribute::hole)
        return ShapeKind::line_string;
    } else if (attribute == FigureAttribute::line) {
      return owner == ShapeKind::point ? owner : ShapeKind::line_string;
    } else if (attribute == FigureAttribute::arc) {
      return ShapeKind::circular_string;
    } else if (attribute == FigureAttribute::composite) {
      return ShapeKind::compound_curve;
    }
    fail_at_attribute(owner);
  }

  [[noreturn]] void fail_at_attribute(ShapeKind owner) const {
    const std::size_t offset = figures_.offset_of(next_figure_);
    fail_at_byte(offset, fmt::format("a figure of a {} cannot have the attribute {}", keyword_of(owner),
                                     field_at<std::uint8_t>(offset)));
  }

  /// Reads a figure's point offset, and checks that it is from `min` to `max` and that the point exists.
  std::size_t first_point_of(std::size_t figure, std::size_t min, std::size_t max) const {
    const std::size_t offset = figures_.offset_of(figure) + sizeof(FigureAttribute);
    const auto point = field_at<std::int32_t>(offset);
    if (std::cmp_less(point, min) || std::cmp_greater(point, max) ||
        std::cmp_greater_equal(point, points_.count)) {
      fail_at_byte(offset, fmt::format("figure {} cannot have the point offset {}", figure, point));
    }
    return static_cast<std::size_t>(point);
  }

  void read_figure(ShapeKind type) {
    const std::size_t figure = next_figure_++;
    const std::size_t first = first_point_of(figure, next_point_, next_point_);
    next_point_ = next_figure_ < figures_.count ? first_point_of(next_figure_, first + 1, points_.count)
                                                : points_.count;
    if (type == ShapeKind::compound_curve) {
      read_curve_parts(first, next_point_ - 1);
    } else {
      add_points(first, next_point_);
    }
    blamed_offset_ = figures_.offset_of(figure);
  }

  void read_curve_parts(std::size_t point, std::size_t last_point) {
    // A value has a table of segments only if it has a compound curve, so it is read on first use.
    if (!segments_) segments_ = take_counted_table(sizeof(SegmentType), "segments");
    do {
      const std::size_t offset = segments_->offset_of(next_segment_);
      const bool is_arc = take_segment(SegmentType::first_arc);
      if (!is_arc && !take_segment(SegmentType::first_line)) {
        fail_at_byte(offset, "expected the first segment of a part of a COMPOUNDCURVE");
      }
      const std::size_t step = is_arc ? 2 : 1;
      std::size_t end = point + step;
      while (end < last_point && take_segment(is_arc ? SegmentType::arc : SegmentType::line)) end += step;
      if (end > last_point) fail_at_byte(offset, "the segments need more points than their figure has");
      blamed_offset_ = offset;
      tree_.open(is_arc ? ShapeKind::circular_string : ShapeKind::line_string);
      add_points(point, end + 1);
      tree_.close();
      point = end;
    } while (point < last_point);
  }

  bool take_segment(SegmentType type) {
    const bool matches = next_segment_ < segments_->count &&
                         field_at<SegmentType>(segments_->offset_of(next_segment_)) == type;
    if (matches) ++next_segment_;
    return matches;
  }

  void add_points(std::size_t first, std::size_t end) {
    for (std::size_t index = first; index < end; ++index) {
      blamed_offset_ = points_.offset_of(index);
      Point point{field_at<double>(blamed_offset_), field_at<double>(blamed_offset_ + sizeof(double))};
      if (is_geography()) std::swap(point.x, point.y);
      if (has(Property::has_z)) point.z = field_at<double>(z_values_.offset_of(index));
      if (has(Property::has_m)) point.m = field_at<double>(m_values_.offset_of(index));
      tree_.add(point);
    }
  }

  Bytes bytes_;
  FieldReader in_;
  SpatialValue& value_;
  ShapeTree& tree_;
  std::size_t blamed_offset_ = 0;  ///< The position for an error from the tree: the current record.

  RecordTable points_;
  RecordTable z_values_;
  RecordTable m_values_;
  RecordTable figures_;
  RecordTable shapes_;
  std::optional<RecordTable> segments_;

  std::size_t next_point_ = 0;
  std::size_t next_figure_ = 0;
  std::size_t next_shape_ = 0;
  std::size_t next_segment_ = 0;
};

}  // namespace

void check_stored_srid(std::int32_t srid, SpatialKind kind) {
  // Microsoft keeps adding SRIDs for geography, so any up to the general maximum is accepted.
  const std::int32_t min_srid = kind == SpatialKind::geography ? min_geography_srid : 0;
  if (srid < min_srid || srid > max_srid)
    throw Error(fmt::format("the SRID {} is not from {} to {}", srid, min_srid, max_srid),
                sqlstate::data_exception);
}

void read_spatial(Bytes bytes, SpatialKind type, SpatialValue& value) {
  value.properties = {};
  value.shapes.reset(type);
  SpatialReader(bytes, value).read();
}

}  // namespace sqlxml::clr
