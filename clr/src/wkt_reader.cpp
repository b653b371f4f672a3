#include "base/internal/number_text.hpp"
#include "clr/src/text_cursor.hpp"
#include "clr/src/wkt.hpp"

namespace sqlxml::clr {
namespace {

/// The dimensions that ISO's tag Z, M or ZM declares. Without a tag, a point's third number is Z and its
/// fourth is M.
using DimensionTag = std::optional<Dimensions>;

class WktReader {
 public:
  WktReader(std::string_view text, ShapeTree& tree) : in_(text), tree_(tree) {}

  void read() {
    try {
      read_shape(std::nullopt, std::nullopt);
    } catch (Error& error) {
      error.locate(in_.last_position());
      throw;
    }
    in_.expect_end();
  }

 private:
  /// `plain_type` is the type to assume if the shape has no keyword, and `tag` is the enclosing shape's tag.
  void read_shape(std::optional<ShapeKind> plain_type, DimensionTag tag) {
    const std::optional<ShapeKind> named_type = shape_type_named(in_.word());
    if (!named_type && !plain_type) in_.fail_expecting("a shape, such as POINT");
    const ShapeKind type = named_type ? *named_type : *plain_type;
    if (named_type) in_.take_word();
    tree_.open(type);
    if (named_type) read_tag(tag);
    if (type != ShapeKind::full_globe && !in_.take_keyword("EMPTY")) {
      // Both MULTIPOINT ((1 2)) and MULTIPOINT (1 2) are in use.
      if (type == ShapeKind::point && !named_type && !in_.is_at('(')) {
        read_point(tag);
      } else {
        read_list(type, tag);
      }
    }
    tree_.close();
  }

  void read_tag(DimensionTag& tag) {
    if (in_.take_keyword("Z")) {
      tag = {.has_z = true};
    } else if (in_.take_keyword("M")) {
      tag = {.has_m = true};
    } else if (in_.take_keyword("ZM")) {
      tag = {.has_z = true, .has_m = true};
    }
  }

  void read_list(ShapeKind type, DimensionTag tag) {
    if (!in_.take('(')) in_.fail_expecting("'(' or EMPTY");
    do {
      if (type == ShapeKind::point || is_point_list(type)) {
        read_point(tag);
      } else {
        read_shape(plain_part_of(type), tag);
      }
    } while (type != ShapeKind::point && in_.take(','));
    in_.expect(')');
  }

  void read_point(DimensionTag tag) {
    Point point{read_number(), read_number()};
    if (tag ? tag->has_z : !in_.word().empty()) point.z = read_ordinate();
    if (tag ? tag->has_m : !in_.word().empty()) point.m = read_ordinate();
    tree_.add(point);
  }

  double read_ordinate() {
    return in_.take_keyword("NULL") || in_.take_keyword("NaN") ? missing_ordinate : read_number();
  }

  double read_number() {
    const std::optional<double> number = parse_float<double>(in_.word());
    if (!number) in_.fail_expecting("a number");
    in_.take_word();
    return *number;
  }

  TextCursor in_;
  ShapeTree& tree_;
};

}  // namespace

ShapeTree read_wkt(std::string_view text, SpatialKind type) {
  ShapeTree tree;
  tree.reset(type);
  WktReader(text, tree).read();
  return tree;
}

}  // namespace sqlxml::clr
