#include "clr/src/wkb.hpp"

#include <cmath>
#include <limits>

#include "base/internal/byte_cursor.hpp"
#include "clr/src/field_reader.hpp"

namespace sqlxml::clr {
namespace {

enum class ByteOrder : std::uint8_t { big_endian, little_endian };

// A WKB type code is the ShapeKind plus `z_code` and `m_code`, if the shape has those ordinates. ISO has no
// code for the full globe, so that one is SQL Server's.
constexpr std::uint32_t z_code = 1000;
constexpr std::uint32_t m_code = 2000;
constexpr std::uint32_t full_globe_code = 126;

/// What the first five bytes of a shape say.
struct WkbHeader {
  ByteOrder order;
  ShapeKind type;
  Dimensions dimensions;
};

class WkbReader {
 public:
  WkbReader(Bytes bytes, ShapeTree& tree) : in_(bytes), tree_(tree) {}

  void read() {
    try {
      read_shape(read_header());
    } catch (Error& error) {
      error.locate({.byte_offset = blamed_offset_});
      throw;
    }
    if (in_.left() > 0) fail_at_byte(in_.offset(), "there are bytes after the shape");
  }

 private:
  template <class Number>
  Number read_number(ByteOrder order, std::string_view what) {
    in_.field(what);
    return order == ByteOrder::big_endian ? in_.big_endian<Number>() : in_.little_endian<Number>();
  }

  WkbHeader read_header() {
    blamed_offset_ = in_.offset();
    const auto order = in_.field("a byte order").little_endian<ByteOrder>();
    if (order > ByteOrder::little_endian) fail_at_byte(blamed_offset_, "the byte order is not 0 or 1");
    const auto code = read_number<std::uint32_t>(order, "a type");
    if (code == full_globe_code) return {order, ShapeKind::full_globe, {}};
    const std::uint32_t number = code % z_code;
    const std::uint32_t extra = code - number;
    if (number == 0 || number > static_cast<std::uint32_t>(ShapeKind::curve_polygon) ||
        extra > z_code + m_code) {
      fail_at_byte(blamed_offset_ + 1, fmt::format("SQL Server has no shape for the WKB type {}", code));
    }
    return {order, static_cast<ShapeKind>(number), {.has_z = extra % m_code != 0, .has_m = extra >= m_code}};
  }

  void read_shape(const WkbHeader& header) {
    const std::size_t start = blamed_offset_;
    tree_.open(header.type);
    if (header.type == ShapeKind::point) {
      const Point point = read_point(header);
      if (!std::isnan(point.x) || !std::isnan(point.y)) tree_.add(point);
    } else if (header.type != ShapeKind::full_globe) {
      read_items(header);
    }
    blamed_offset_ = start;
    tree_.close();
  }

  void read_items(const WkbHeader& header) {
    const bool holds_points = is_point_list(header.type);
    const auto count = read_number<std::uint32_t>(header.order, "a count");
    in_.check_count(count, holds_points ? 2 * sizeof(double) : sizeof count,
                    holds_points ? "points" : "parts");
    for (std::uint32_t i = 0; i < count; ++i) {
      blamed_offset_ = in_.offset();
      if (holds_points) {
        tree_.add(read_point(header));
      } else if (header.type == ShapeKind::polygon) {
        read_shape({header.order, ShapeKind::line_string, header.dimensions});
      } else {
        read_shape(read_header());
      }
    }
  }

  Point read_point(const WkbHeader& header) {
    const auto read_ordinate = [&] {
      const auto number = read_number<double>(header.order, "a point");
      return std::isnan(number) ? missing_ordinate : number;
    };
    Point point{read_ordinate(), read_ordinate()};
    if (header.dimensions.has_z) point.z = read_ordinate();
    if (header.dimensions.has_m) point.m = read_ordinate();
    return point;
  }

  FieldReader in_;
  ShapeTree& tree_;
  std::size_t blamed_offset_ = 0;  ///< The position for an error from the tree: the current shape or point.
};

class WkbWriter {
 public:
  WkbWriter(std::vector<std::byte>& out, Dimensions dimensions) : out_(out), dimensions_(dimensions) {}

  void write_shape(Shape shape) {
    append_little_endian(out_, ByteOrder::little_endian);
    if (shape.type() == ShapeKind::full_globe) {
      append_little_endian(out_, full_globe_code);
      return;
    }
    append_little_endian(out_, static_cast<std::uint32_t>(shape.type()) + (dimensions_.has_z ? z_code : 0) +
                                   (dimensions_.has_m ? m_code : 0));
    if (shape.type() == ShapeKind::point) {
      write_point(shape.points().empty() ? Point{missing_ordinate, missing_ordinate}
                                         : shape.points().front());
    } else if (is_point_list(shape.type())) {
      write_points(shape);
    } else {
      write_parts(shape);
    }
  }

 private:
  void write_parts(Shape shape) {
    append_little_endian(out_, static_cast<std::uint32_t>(shape.part_count()));
    for (const Shape part : shape.parts()) {
      if (shape.type() == ShapeKind::polygon) {
        write_points(part);
      } else {
        write_shape(part);
      }
    }
  }

  void write_points(Shape shape) {
    append_little_endian(out_, static_cast<std::uint32_t>(shape.points().size()));
    for (const Point& point : shape.points()) write_point(point);
  }

  void write_point(const Point& point) {
    write_ordinate(point.x);
    write_ordinate(point.y);
    if (dimensions_.has_z) write_ordinate(point.z);
    if (dimensions_.has_m) write_ordinate(point.m);
  }

  /// Writes any NaN without its sign bit, as other writers of WKB do.
  void write_ordinate(double number) {
    append_little_endian(out_, std::isnan(number) ? std::numeric_limits<double>::quiet_NaN() : number);
  }

  std::vector<std::byte>& out_;
  Dimensions dimensions_;
};

}  // namespace

ShapeTree read_wkb(Bytes bytes, SpatialKind type) {
  ShapeTree tree;
  tree.reset(type);
  WkbReader(bytes, tree).read();
  return tree;
}

std::vector<std::byte> write_wkb(const ShapeTree& shapes) {
  std::vector<std::byte> out;
  WkbWriter(out, shapes.dimensions()).write_shape(shapes.root());
  return out;
}

}  // namespace sqlxml::clr
