#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <regex>

#include <geos_c.h>

#include "tests/clr/values.hpp"
#include "tests/support/property.hpp"

namespace sqlxml::test {
namespace {

/// What GEOS reads, it gives back as ISO WKB in hex, in which equal shapes have equal bytes.
class GeosJudge {
 public:
  std::string read_wkt(const std::string& wkt) const {
    return rewrite(GEOSGeomFromWKT_r(context_.get(), wkt.c_str()));
  }

  std::string read_wkb(Bytes wkb) const {
    return rewrite(GEOSGeomFromWKB_buf_r(context_.get(), reinterpret_cast<const unsigned char*>(wkb.data()),
                                         wkb.size()));
  }

  /// Whether the insides of two shapes meet in a line.
  bool share_a_stretch(const std::string& a, const std::string& b) const {
    const auto first = own(GEOSGeomFromWKT_r(context_.get(), a.c_str()), GEOSGeom_destroy_r);
    const auto second = own(GEOSGeomFromWKT_r(context_.get(), b.c_str()), GEOSGeom_destroy_r);
    return GEOSRelatePattern_r(context_.get(), first.get(), second.get(), "1********") == 1;
  }

 private:
  template <class Object, class Destroy>
  std::shared_ptr<Object> own(Object* object, Destroy destroy) const {
    if (object == nullptr) throw std::runtime_error("GEOS refuses the shape");
    return {object, [this, destroy](Object* owned) { destroy(context_.get(), owned); }};
  }

  std::string rewrite(GEOSGeometry* result) const {
    const auto shape = own(result, GEOSGeom_destroy_r);
    const auto writer = own(GEOSWKBWriter_create_r(context_.get()), GEOSWKBWriter_destroy_r);
    GEOSWKBWriter_setOutputDimension_r(context_.get(), writer.get(), 3);
    GEOSWKBWriter_setFlavor_r(context_.get(), writer.get(), GEOS_WKB_ISO);
    std::size_t size = 0;
    const auto wkb = own(GEOSWKBWriter_write_r(context_.get(), writer.get(), shape.get(), &size), GEOSFree_r);
    return clr_hex(std::as_bytes(std::span(wkb.get(), size)));
  }

  std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)> context_{GEOS_init_r(), GEOS_finish_r};
};

/// Writes the WKT of random straight shapes.
class ShapeMaker {
 public:
  explicit ShapeMaker(bool has_z) : has_z_(has_z) {}

  std::string shape(int depth = 0) const {
    switch (pick(depth < 3 ? 7 : 6)) {
      case 0: return "POINT " + or_empty(point());
      case 1: return "LINESTRING " + or_empty(line());
      case 2: return "POLYGON " + or_empty(polygon());
      case 3: return "MULTIPOINT " + or_empty(list([&] { return point(); }));
      case 4: return "MULTILINESTRING " + or_empty(list([&] { return or_empty(line()); }));
      case 5: return "MULTIPOLYGON " + or_empty(list([&] { return or_empty(polygon()); }));
      default: return "GEOMETRYCOLLECTION " + or_empty(list([&] { return shape(depth + 1); }));
    }
  }

 private:
  static int pick(int count) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count)); }

  /// Whole, short, of full length, or with an exponent; and never beyond a latitude.
  static double number() { return (pick(179) - 89) / *rc::gen::element(1.0, 10.0, 7.0, 3e9); }

  static std::string list(const std::function<std::string()>& item) {
    std::string text = "(" + item();
    for (int left = pick(3); left > 0; --left) text += ", " + item();
    return text + ")";
  }

  /// GEOS gives each empty part a dimension of its own, so those come only in two dimensions.
  std::string or_empty(const std::string& text) const { return !has_z_ && pick(6) == 0 ? "EMPTY" : text; }

  std::string places(int count) const {
    std::string text = fmt::format("{} {}", number(), number());
    if (has_z_) text += fmt::format(" {}", number());
    return count == 1 ? text : text + ", " + places(count - 1);
  }

  std::string point() const { return "(" + places(1) + ")"; }
  std::string line() const { return "(" + places(2 + pick(3)) + ")"; }
  std::string polygon() const {
    return list([&] { return fmt::format("({0}, {1}, {0})", places(1), places(2 + pick(3))); });
  }

  bool has_z_;
};

TEST(Geos, ReadsOurWktAndWkbAsTheSameShape) {
  const GeosJudge geos;
  check_property(1000, [&] {
    const std::string wkt = ShapeMaker(*rc::gen::arbitrary<bool>()).shape();
    const SpatialKind type = *rc::gen::arbitrary<bool>() ? geometry : geography;
    RC_LOG() << wkt;
    const std::string wanted = geos.read_wkt(wkt);
    const Spatial ours = Spatial::decode(type, Spatial::from_wkt(type, wkt).encode());
    RC_ASSERT(geos.read_wkb(ours.to_wkb()) == wanted);
    RC_ASSERT(geos.read_wkt(ours.to_wkt()) == wanted);
    RC_ASSERT(geos.read_wkt(ours.to_wkt(WktSpelling::iso)) == wanted);
    RC_ASSERT(clr_hex(Spatial::from_wkb(type, as_octets(from_hex(wanted))).encode()) ==
              clr_hex(ours.encode()));
  });
}

TEST(Geos, AgreesOnWhetherLinesOverlap) {
  const GeosJudge geos;
  check_property(500, [&] {
    // On a small grid, an overlap is likely.
    const auto any_place = rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 49));
    std::vector<std::string> places{"7 0", "7 7"};
    for (const int place : *rc::gen::scale(0.25, rc::gen::container<std::vector<int>>(any_place))) {
      places.push_back(fmt::format("{} {}", place / 7, place % 7));
    }
    places.erase(std::unique(places.begin(), places.end()), places.end());  // GEOS needs edges with a length.
    const auto edge = [&](std::size_t i) {
      return fmt::format("LINESTRING ({}, {})", places[i - 1], places[i]);
    };
    bool overlaps = false;
    for (std::size_t i = 1; i < places.size(); ++i) {
      for (std::size_t j = 1; j < i; ++j) overlaps = overlaps || geos.share_a_stretch(edge(i), edge(j));
    }
    const std::string wkt = fmt::format("LINESTRING ({})", fmt::join(places, ", "));
    RC_LOG() << wkt;
    RC_ASSERT(Spatial::from_wkt(geometry, wkt).is_valid() == !overlaps);
  });
}

TEST(Geos, TellsWhichPolygonsAreValid) {
  for (const SpatialKind type : {geometry, geography}) {
    for (const char* wkt :
         {"POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))",
          "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), EMPTY, ((1 0, 2 0, 2 1, 1 0)))",
          "CURVEPOLYGON (CIRCULARSTRING (0 5, 5 0, 10 5, 5 10, 0 5), (2 2, 2 3, 3 2, 2 2))"}) {
      EXPECT_TRUE(Spatial::from_wkt(type, wkt).is_valid()) << wkt;
    }
    for (const char* wkt :
         {"POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))",
          "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)), ((1 1, 2 1, 1 2, 1 1)))",
          "CURVEPOLYGON (CIRCULARSTRING (0 5, 5 0, 10 5, 5 10, 0 5), (1 1, 2 3, 3 2, 1 1))"}) {
      EXPECT_FALSE(Spatial::from_wkt(type, wkt).is_valid()) << wkt;
    }
  }
  // Only on the globe does a ring's direction say whether it is a hole.
  constexpr std::string_view both_counterclockwise = "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))";
  EXPECT_TRUE(Spatial::from_wkt(geometry, both_counterclockwise).is_valid());
  EXPECT_FALSE(Spatial::from_wkt(geography, both_counterclockwise).is_valid());
}

/// A meridian and the equator are great circles, so a vertex on one touches the edge exactly, as in the
/// plane.
TEST(Geos, FindsATouchOnAMeridianOrTheEquatorAsInThePlane) {
  // Each shape has its touches on the line x = 0, which is then laid on the globe.
  constexpr std::array<std::string_view, 5> shapes{
      "POLYGON ((-4 -2, 0 -2, 0 2, -4 2, -4 -2), (0 0, -2 -1, -2 1, 0 0))",
      "MULTIPOLYGON (((-4 -2, 0 -2, 0 2, -4 2, -4 -2)), ((0 1, 2 0, 2 2, 0 1)), ((0 -1, 2 -2, 2 -1, 0 -1)))",
      "POLYGON ((-4 -2, 0 -2, 0 2, -4 2, 0 0, -4 -2))",
      "POLYGON ((-4 -2, 0 -2, 0 2, -4 2, -4 -2), (0 -1, -2 0, 0 1, -1 0, 0 -1))",
      "MULTILINESTRING ((0 -2, 0 2), (0 0, 2 1), (0 -1, 0 1))"};
  const std::regex point(R"((-?\d+) (-?\d+))");
  for (const std::string_view shape : shapes) {
    const bool is_valid = Spatial::from_wkt(geometry, shape).is_valid();
    const auto expect_alike = [&](const std::function<std::string(double, double)>& place) {
      std::string wkt;
      std::string rest(shape);
      for (std::smatch match; std::regex_search(rest, match, point); rest = match.suffix())
        wkt += match.prefix().str() + place(std::stod(match[1]), std::stod(match[2]));
      EXPECT_EQ(Spatial::from_wkt(geography, wkt + rest).is_valid(), is_valid) << wkt;
    };
    for (const double size : {1e-5, 1.0, 9.0}) {
      for (int offset = -70; offset <= 70; offset += 7) {
        for (const double longitude : {14.0, -73.3, 0.0, 180.0}) {
          expect_alike([&](double x, double y) {
            return fmt::format("{} {}", std::remainder(longitude + x * size, 360), offset + y * size);
          });
        }
        expect_alike(
            [&](double x, double y) { return fmt::format("{} {}", 2.5 * offset - y * size, x * size); });
      }
    }
  }
  EXPECT_FALSE(
      Spatial::from_wkt(
          geography,
          "POLYGON ((10 18, 14 18, 14 22, 10 22, 10 18), (14.000000001 20, 12 19, 12 21, 14.000000001 20))")
          .is_valid());
}

}  // namespace
}  // namespace sqlxml::test
