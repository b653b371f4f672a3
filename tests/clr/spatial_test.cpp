#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

std::string respelt(std::string_view wkt, WktSpelling spelling = WktSpelling::microsoft) {
  return Spatial::from_wkt(geometry, wkt).to_wkt(spelling);
}

std::string wkb_hex(std::string_view wkt) { return clr_hex(Spatial::from_wkt(geography, wkt).to_wkb()); }

std::string wkt_of_wkb(std::string_view hex) {
  return Spatial::from_wkb(geography, as_octets(from_hex(hex))).to_wkt();
}

std::string wkt_error(std::string_view wkt) {
  return error_of([&] { Spatial::from_wkt(geography, wkt); });
}

/// The version and the flags.
std::string header_of(SpatialKind type, std::string_view wkt, const SpatialOptions& options = {}) {
  return clr_hex(Spatial::from_wkt(type, wkt, options).encode()).substr(8, 4);
}

TEST(Spatial, APointAndASegmentHaveShortForms) {
  expect_spatial(geometry, "POINT (1 2)", "00000000 01 0C" + doubles({1, 2}));
  expect_spatial(geography, "POINT (1 2)", "E6100000 01 0C" + doubles({2, 1}));
  expect_spatial(geometry, "POINT (1 2 NULL 4)", "00000000 01 0E" + doubles({1, 2, 4}));
  expect_spatial(geometry, "LINESTRING (1 2 3 4, 5 6 NULL 8)",
                 "00000000 01 17" + doubles({1, 2, 5, 6, 3}) + "000000000000F8FF" + doubles({4, 8}));
}

TEST(Spatial, AnEmptyMemberHasNoFigure) {
  expect_spatial(geometry, "GEOMETRYCOLLECTION (MULTIPOINT (EMPTY), POINT (1 2))",
                 "00000000 01 04 01000000" + doubles({1, 2}) +
                     "01000000 0100000000 04000000 FFFFFFFF0000000007 00000000FFFFFFFF04"
                     "01000000FFFFFFFF01 000000000000000001");
  expect_spatial(geography, "FULLGLOBE", "E6100000 02 24 00000000 00000000 01000000 FFFFFFFF FFFFFFFF 0B");
}

TEST(Spatial, OnlyACompoundCurveHasSegments) {
  expect_spatial(geometry, "CIRCULARSTRING (0 0, 1 1, 2 0)",
                 "00000000 02 04 03000000" + doubles({0, 0, 1, 1, 2, 0}) +
                     "01000000 0200000000 01000000 FFFFFFFF0000000008");
  expect_spatial(geometry,
                 "COMPOUNDCURVE ((0 0, 1 0), (1 0, 2 0), CIRCULARSTRING (2 0, 3 1, 4 0, 5 -1, 6 0))",
                 "00000000 02 04 07000000" + doubles({0, 0, 1, 0, 2, 0, 3, 1, 4, 0, 5, -1, 6, 0}) +
                     "01000000 0300000000 01000000 FFFFFFFF0000000009 04000000 02020301");
}

TEST(Spatial, NullIsAnSridAlone) {
  expect_spatial(geography, "NULL", "FFFFFFFF");
  const Spatial null = Spatial::from_wkt(geometry, " null ");
  EXPECT_TRUE(null.is_null());
  EXPECT_EQ(null.srid(), -1);
  EXPECT_ERROR(null.to_wkb(), "NULL has no WKB");
}

TEST(Spatial, KeepsTheVersionAndFlagsThatItRead) {
  for (const std::string header : {"0108", "020C", "022C", "0228"}) {
    const std::string hex = "E6100000" + header + doubles({2, 1});
    EXPECT_EQ(clr_hex(spatial_of(geography, hex).encode()), hex);
  }
  const Spatial value = spatial_of(geography, "AD100000 02 28" + doubles({2, 1}) + "ABCD");
  EXPECT_EQ(value.srid(), 4269);
  EXPECT_FALSE(value.is_valid());
  EXPECT_TRUE(value.is_larger_than_hemisphere());
}

TEST(Spatial, TheCallerCanSetEitherFlag) {
  constexpr std::string_view line = "LINESTRING (0 0, 1 1, 2 0)";
  EXPECT_EQ(header_of(geometry, line, {.is_valid = false}), "0100");
  EXPECT_EQ(header_of(geography, line, {.is_valid = false}), "0200");
  EXPECT_EQ(header_of(geography, line, {.is_larger_than_hemisphere = true}), "0224");
  EXPECT_EQ(header_of(geometry, "LINESTRING (1 1, 1 1)"), "0110");
  EXPECT_EQ(header_of(geometry, "LINESTRING (1 1, 1 1)", {.is_valid = true}), "0114");
  EXPECT_EQ(header_of(geography, "POLYGON ((0 0, 0 1, 1 1, 0 0))", {.is_larger_than_hemisphere = false}),
            "0104");
  EXPECT_ERROR(header_of(geometry, line, {.is_larger_than_hemisphere = true}), "only a geography");
}

TEST(Spatial, ALineIsValidUnlessItCoversAStretchTwice) {
  for (const SpatialKind type : {geometry, geography}) {
    for (const char* wkt :
         {"LINESTRING (0 0, 2 2, 2 0, 0 2)", "LINESTRING (0 0, 0 0, 1 0, 2 0)",
          "LINESTRING (10 0, 10 2, 10.000000001 1)", "MULTILINESTRING ((0 0, 1 0), (2 0, 1 0))",
          "GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), LINESTRING (0 0, 1 1))"}) {
      EXPECT_TRUE(Spatial::from_wkt(type, wkt).is_valid()) << wkt;
    }
    for (const char* wkt :
         {"LINESTRING (0 0, 2 0, 1 0, 3 0)", "LINESTRING (10 0, 10 2, 10 1)",
          "LINESTRING (7 1, 7 5, 8 5, 9 4, 8 3, 7 3, 7 2, 6 2)", "MULTILINESTRING ((0 0, 1 1), (1 1, 0 0))",
          "CIRCULARSTRING (0 0, 1 1, 2 0, 1 1, 0 0)",
          "GEOMETRYCOLLECTION (POINT (0 0), LINESTRING (0 0, 1 1, 0 0))"}) {
      EXPECT_FALSE(Spatial::from_wkt(type, wkt).is_valid()) << wkt;
    }
  }
}

TEST(Spatial, FindsWhatIsLargerThanAHemisphere) {
  for (const char* wkt : {"POLYGON ((0 0, 0 1, 1 1, 0 0))", "POLYGON ((0 80, -120 80, 120 80, 0 80))",
                          "MULTIPOINT (0 0, 180 0)", "LINESTRING (0 0, 100 0, 200 0)",
                          "GEOMETRYCOLLECTION (POINT (0 0), POLYGON ((0 0, 0 1, 1 1, 0 0)))"}) {
    EXPECT_EQ(header_of(geography, wkt), "0224") << wkt;
  }
  for (const char* wkt : {"POLYGON ((0 0, 1 1, 0 1, 0 0))", "POLYGON ((0 80, 120 80, -120 80, 0 80))",
                          "POLYGON ((179 0, -179 0, 180 1, 179 0))", "LINESTRING (-89 0, 0 0, 89 0)",
                          "POLYGON ((1 1, 1 2, 2 1, 1 1), (0 0, 4 0, 0 4, 0 0))", "POLYGON EMPTY"}) {
    EXPECT_EQ(header_of(geography, wkt), "0104") << wkt;
  }
}

TEST(Spatial, WritesOnlyAnSridThatSqlServerCanHave) {
  const auto with_srid = [](SpatialKind type, std::int32_t srid) {
    return Spatial::from_wkt(type, "POINT EMPTY", {srid}).srid();
  };
  for (const int srid : {0, 999'999}) EXPECT_EQ(with_srid(geometry, srid), srid);
  for (const int srid : {-1, 1'000'000}) EXPECT_ERROR(with_srid(geometry, srid), "from 0 to 999999");
  for (const int srid : {4120, 4999, 7844, 104'001}) EXPECT_EQ(with_srid(geography, srid), srid);
  for (const int srid : {0, 4119, 5000}) EXPECT_ERROR(with_srid(geography, srid), "from 4120 to 4999");
}

TEST(Wkt, ReadsBothSpellings) {
  EXPECT_EQ(respelt("\tpoint(+1 .5e1)\n"), "POINT (1 5)");
  EXPECT_EQ(respelt("POINT Z (1 2 3)"), "POINT (1 2 3)");
  EXPECT_EQ(respelt("POINT M(1 2 4)"), "POINT (1 2 NULL 4)");
  EXPECT_EQ(respelt("POINT ZM (1 2 NaN 4)"), "POINT (1 2 NULL 4)");
  EXPECT_EQ(respelt("POINT (1 2 NULL NULL)"), "POINT (1 2)");
  EXPECT_EQ(respelt("POINT Z EMPTY"), "POINT EMPTY");
  EXPECT_EQ(respelt("MULTIPOINT (1 2, EMPTY, (3 4))"), "MULTIPOINT ((1 2), EMPTY, (3 4))");
  EXPECT_EQ(respelt("GEOMETRYCOLLECTION M (POINT (1 2 3))"), "GEOMETRYCOLLECTION (POINT (1 2 NULL 3))");
}

TEST(Wkt, WritesIsoSpelling) {
  EXPECT_EQ(respelt("POINT (1 2 NULL 4)", WktSpelling::iso), "POINT M (1 2 4)");
  EXPECT_EQ(respelt("LINESTRING (1 2 3, 4 5 NULL 6)", WktSpelling::iso),
            "LINESTRING ZM (1 2 3 NaN, 4 5 NaN 6)");
  EXPECT_EQ(respelt("GEOMETRYCOLLECTION (POINT (1 2 3), POINT EMPTY)", WktSpelling::iso),
            "GEOMETRYCOLLECTION Z (POINT Z (1 2 3), POINT Z EMPTY)");
}

TEST(Wkt, HasFifteenDigitsOrSeventeenAsMicrosoftDoes) {
  EXPECT_EQ(respelt("POINT (0.1 -122.164644615406)"), "POINT (0.1 -122.164644615406)");
  EXPECT_EQ(respelt("POINT (0.3333333333333333 1e15)"), "POINT (0.33333333333333331 1E+15)");
  EXPECT_EQ(respelt("POINT (1234567890123456 0.00001)"), "POINT (1234567890123456 1E-05)");
  EXPECT_EQ(respelt("POINT (-122.349945068359375 47.6510162353515625)"),
            "POINT (-122.34994506835938 47.651016235351563)");
  EXPECT_EQ(respelt("POINT (2.98023223876953125e-8 0)"), "POINT (2.9802322387695313E-08 0)");
  EXPECT_EQ(respelt("POINT (0.3333333333333333 -0)", WktSpelling::iso), "POINT (0.3333333333333333 -0)");
}

TEST(Wkt, RefusesBadTextAtItsColumn) {
  for (const auto& [wkt, error] : std::vector<std::pair<const char*, const char*>>{
           {"", "column 1: expected a shape, such as POINT, not the end"},
           {"TRIANGLE EMPTY", "column 1: expected a shape"},
           {"POINT 1 2", "column 7: expected '(' or EMPTY"},
           {"POINT (1)", "column 9: expected a number"},
           {"POINT (1 2", "column 11: expected ')'"},
           {"POINT (1 2, 3 4)", "column 11: expected ')'"},
           {"POINT (1 2 3 4 5)", "column 16: expected ')'"},
           {"POINT (1 2) x", "column 13: expected the end"},
           {"POINT Z (1 2)", "column 13: expected a number"},
           {"POINT (1 INF)", "column 10: a coordinate is not a finite number"},
           {"POINT (1 91)", "column 10: the latitude 91 is not from -90 to 90"},
           {"POINT (15070 0)", "the longitude 15070"},
           {"LINESTRING (1 2)", "column 16: a LINESTRING needs at least 2 points"},
           {"LINESTRING (10 20, -170 -20)", "from (10 20) to (-170 -20) joins opposite points"},
           {"POLYGON ((0 0, 1 1, 0 0))", "column 24: a ring needs at least 4 points"},
           {"POLYGON (EMPTY)", "a ring needs at least 4 points"},
           {"POLYGON ((0 0, 1 0, 1 1, 0 1))", "a ring must end where it starts"},
           {"CIRCULARSTRING (0 0, 1 1, 2 0, 3 3)", "an odd number of points"},
           {"CIRCULARSTRING (0 0 1, 1 1 1, 2 0)", "must all have one Z"},
           {"COMPOUNDCURVE ((0 0, 1 1), (1 1 5, 2 2))", "must start where the last one ends"},
           {"COMPOUNDCURVE (EMPTY)", "cannot be empty"},
           {"MULTIPOINT (POLYGON EMPTY)", "column 13: a MULTIPOINT cannot hold a POLYGON"},
           {"GEOMETRYCOLLECTION (FULLGLOBE)", "cannot hold a FULLGLOBE"}}) {
    EXPECT_THAT(wkt_error(wkt), HasSubstr(error)) << wkt;
  }
  EXPECT_ERROR(respelt("FULLGLOBE"), "only a geography can be FULLGLOBE");
}

TEST(Wkb, HasIsoTypeCodesAndLongitudeFirst) {
  for (const auto& [wkt, hex] : std::vector<std::pair<const char*, std::string>>{
           {"POINT (1 2)", "01 01000000" + doubles({1, 2})},
           {"POINT (1 2 3)", "01 E9030000" + doubles({1, 2, 3})},
           {"POINT (1 2 NULL 4)", "01 D1070000" + doubles({1, 2, 4})},
           {"POINT (1 2 3 4)", "01 B90B0000" + doubles({1, 2, 3, 4})},
           {"POINT EMPTY", "01 01000000 000000000000F87F 000000000000F87F"},
           {"FULLGLOBE", "01 7E000000"},
           {"CURVEPOLYGON (COMPOUNDCURVE ((0 0, 2 0), CIRCULARSTRING (2 0, 1 1, 0 0)))",
            "01 0A000000 01000000 01 09000000 02000000 01 02000000 02000000" + doubles({0, 0, 2, 0}) +
                "01 08000000 03000000" + doubles({2, 0, 1, 1, 0, 0})}}) {
    EXPECT_EQ(wkb_hex(wkt), without_spaces(hex));
    EXPECT_EQ(wkt_of_wkb(hex), wkt);
  }
  EXPECT_EQ(wkt_of_wkb("01 04000000 01000000 00 00000001 3FF0000000000000 4000000000000000"),
            "MULTIPOINT ((1 2))");
}

TEST(Wkb, RefusesBadBytesAtTheirOffset) {
  EXPECT_ERROR(wkt_of_wkb("02 01000000"), "byte offset 0: the byte order");
  EXPECT_ERROR(wkt_of_wkb("01 0B000000 00000000"),
               "byte offset 1: SQL Server has no shape for the WKB type 11");
  EXPECT_ERROR(wkt_of_wkb("01 01000020"), "no shape for the WKB type 536870913");
  EXPECT_ERROR(wkt_of_wkb("01 02000000 FFFFFFFF"), "byte offset 5: the count of points is 4294967295");
  EXPECT_ERROR(wkt_of_wkb("01 04000000 01000000 01 02000000 00000000"), "byte offset 9: a MULTIPOINT cannot");
  EXPECT_ERROR(wkt_of_wkb("01 07000000 00000000 00"), "byte offset 9: there are bytes after the shape");
}

TEST(Spatial, SeesAnOverlapAtAnyMagnitude) {
  for (const char* wkt : {"LINESTRING (0 0, 1e200 0, 0 0)", "LINESTRING (0 0, 1e-200 0, 0 0)"})
    EXPECT_FALSE(Spatial::from_wkt(geometry, wkt).is_valid()) << wkt;
}

}  // namespace
}  // namespace sqlxml::test
