#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

TEST(MsSsclrt, Examples_3_1_Shapes) {
  expect_spatial(geometry, "POINT EMPTY", "00000000 01 04 00000000 00000000 01000000 FFFFFFFF FFFFFFFF 01");
  expect_spatial(geometry, "POINT (5 10)", "E6100000 01 0C" + doubles({5, 10}), {4326});
  expect_spatial(geometry, "LINESTRING (0 1 1, 3 2 2, 4 5)",
                 "E6100000 01 05 03000000" + doubles({0, 1, 3, 2, 4, 5, 1, 2}) +
                     "000000000000F8FF 01000000 0100000000 01000000 FFFFFFFF0000000002",
                 {4326});
  expect_spatial(geography,
                 "GEOMETRYCOLLECTION (POINT (4 0), LINESTRING (4 2, 5 3), "
                 "POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0), (1 1, 1 2, 2 2, 2 1, 1 1)))",
                 "E6100000 01 04 0D000000" + doubles({0, 4, 2, 4, 3, 5}) +
                     doubles({0, 0, 0, 3, 3, 3, 3, 0, 0, 0}) + doubles({1, 1, 2, 1, 2, 2, 1, 2, 1, 1}) +
                     "04000000 0100000000 0101000000 0203000000 0008000000"
                     "04000000 FFFFFFFF0000000007 000000000000000001 000000000100000002 000000000200000003");
  expect_spatial(geography, "CURVEPOLYGON (COMPOUNDCURVE ((0 0, 0 2, 2 2), CIRCULARSTRING (2 2, 1 0, 0 0)))",
                 "E6100000 02 24 05000000" + doubles({0, 0, 2, 0, 2, 2, 0, 1, 0, 0}) +
                     "01000000 0300000000 01000000 FFFFFFFF000000000A 03000000 020003");
}

TEST(MsSsclrt, Examples_3_2_HierarchyId) {
  expect_node("/1/", "58");
  expect_node("/1/-2.18/", "59FB0540");
}

}  // namespace
}  // namespace sqlxml::test
