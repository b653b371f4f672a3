#include <algorithm>
#include <cmath>
#include <utility>

#include "clr/src/round_trip_form.hpp"
#include "clr/src/wkt.hpp"

namespace sqlxml::clr {
namespace {

class WktWriter {
 public:
  WktWriter(std::string& out, WktSpelling spelling, Dimensions dimensions)
      : out_(out), is_iso_(spelling == WktSpelling::iso), dimensions_(dimensions) {}

  void write_shape(Shape shape, std::optional<ShapeKind> plain_type) {
    if (shape.type() != plain_type) {
      out_ += keyword_of(shape.type());
      if (shape.type() == ShapeKind::full_globe) return;
      out_ += is_iso_ ? iso_tag() : " ";
    }
    if (shape.part_count() > 0) {
      write_list(shape.parts(), [&](Shape part) { write_shape(part, plain_part_of(shape.type())); });
    } else if (!shape.points().empty()) {
      write_list(shape.points(), [&](const Point& point) { write_point(point); });
    } else {
      out_ += "EMPTY";
    }
  }

 private:
  std::string_view iso_tag() const {
    if (dimensions_.has_z) return dimensions_.has_m ? " ZM " : " Z ";
    return dimensions_.has_m ? " M " : " ";
  }

  template <class Items, class WriteItem>
  void write_list(const Items& items, WriteItem write_item) {
    std::string_view separator = "(";
    for (const auto& item : items) {
      out_ += std::exchange(separator, ", ");
      write_item(item);
    }
    out_ += ')';
  }

  void write_point(const Point& point) {
    write_number(point.x);
    write_next_number(point.y);
    const bool writes_m = is_iso_ ? dimensions_.has_m : !std::isnan(point.m);
    const bool writes_z = is_iso_ ? dimensions_.has_z : writes_m || !std::isnan(point.z);
    if (writes_z) write_next_number(point.z);
    if (writes_m) write_next_number(point.m);
  }

  void write_next_number(double number) {
    out_ += ' ';
    write_number(number);
  }

  void write_number(double number) {
    LexicalBuffer buffer;
    if (is_iso_) {
      out_ += lexical_form(number, buffer);
    } else {
      out_ += std::isnan(number) ? "NULL" : round_trip_form(number, buffer);
    }
  }

  std::string& out_;
  bool is_iso_;
  Dimensions dimensions_;
};

}  // namespace

void append_wkt(std::string& out, const ShapeTree& shapes, WktSpelling spelling) {
  WktWriter(out, spelling, shapes.dimensions()).write_shape(shapes.root(), std::nullopt);
}

}  // namespace sqlxml::clr
