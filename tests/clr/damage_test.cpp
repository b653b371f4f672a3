#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

// Its counts are at 6, 122, 141 and 190. Points start at 10, figures at 126, shapes at 145 and segments at
// 194.
constexpr std::string_view sample_wkt =
    "GEOMETRYCOLLECTION (POINT (1 2), GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1)), "
    "COMPOUNDCURVE ((0 0, 1 0), CIRCULARSTRING (1 0, 2 1, 3 0)))";

/// The error for the sample with `hex` written over it at `offset`.
std::string error_after_patch(std::size_t offset, std::string_view hex) {
  std::string bytes(as_chars(Spatial::from_wkt(geography, sample_wkt).encode()));
  const std::string patch = from_hex(hex);
  bytes.replace(offset, patch.size(), patch);
  return error_of([&] { Spatial::decode(geography, as_octets(bytes)); });
}

struct Damage {
  std::size_t offset;
  std::string hex;
  std::string error;
};

void expect_errors(const std::vector<Damage>& cases) {
  for (const auto& [offset, hex, error] : cases) {
    EXPECT_THAT(error_after_patch(offset, hex), HasSubstr("byte offset " + error)) << hex << " at " << offset;
  }
}

TEST(SpatialDamage, InTheHeaderOrAPoint) {
  expect_errors({{0, "FEFFFFFF", "0: the SRID -2 is not"},
                 {0, "00000000", "0: the SRID 0 is not"},
                 {4, "03", "4: the version is 3"},
                 {4, "01", "189: version 1 has no shape of type 9"},
                 {5, "44", "5: a reserved flag"},
                 {5, "1C", "5: the flags say both"},
                 {26, doubles({91}), "26: the latitude 91"},
                 {34, "000000000000F8FF", "26: a coordinate is not a finite number"}});
}

TEST(SpatialDamage, InACount) {
  expect_errors({{6, "FFFFFFFF", "6: the count of points is 4294967295"},
                 {122, "FFFFFF7F", "122: the count of figures is 2147483647"},
                 {141, "06000000", "141: the count of shapes is 6"},
                 {141, "00000000", "141: there is no shape"},
                 {141, "04000000", "136: a figure belongs to no shape"},
                 {190, "03000000", "190: the count of segments is 3"},
                 {190, "01000000", "195: expected the first segment"}});
}

TEST(SpatialDamage, InAnOffsetOrAType) {
  expect_errors({{126, "00", "126: a figure of a POINT cannot have the attribute 0"},
                 {127, "01000000", "127: figure 0 cannot have the point offset 1"},
                 {132, "FFFFFFFF", "132: figure 1 cannot have the point offset -1"},
                 {132, "02000000", "126: a POINT has 2 points"},
                 {137, "07000000", "137: figure 2 cannot have the point offset 7"},
                 {158, "09000000", "158: shape 1 cannot have the figure offset 9"},
                 {176, "00000000", "176: shape 3 cannot have the figure offset 0"},
                 {162, "0C", "162: version 2 has no shape of type 12"},
                 {171, "04", "172: a MULTIPOINT cannot hold a LINESTRING"},
                 {194, "00", "194: expected the first segment"},
                 {194, "0303", "195: the segments need more points"}});
}

TEST(SpatialDamage, InAParent) {
  expect_errors({{145, "00000000", "145: the first shape has a parent"},
                 {163, "02000000", "163: the parent of shape 2 is 2"},  // Itself.
                 {163, "03000000", "163: the parent of shape 2 is 3"},  // Its own child.
                 {163, "01000000", "163: the parent of shape 2 is 1"},  // A point.
                 {181, "FFFFFFFF", "181: the parent of shape 4 is -1"},
                 {181, "FFFFFF7F", "181: the parent of shape 4 is 2147483647"}});
}

TEST(SpatialDamage, NestingStopsAt256) {
  const auto nested_wkt = [](std::size_t depth) {
    return times(depth - 1, "GEOMETRYCOLLECTION (") + "POINT EMPTY" + times(depth - 1, ")");
  };
  const Spatial deepest = Spatial::from_wkt(geometry, nested_wkt(256));
  EXPECT_EQ(Spatial::decode(geometry, deepest.encode()).to_wkt(), nested_wkt(256));
  EXPECT_EQ(Spatial::from_wkb(geometry, deepest.to_wkb()).to_wkt(), nested_wkt(256));

  constexpr std::int32_t depth = 50'000;
  const auto int_hex = [](std::int32_t number) { return clr_hex(std::as_bytes(std::span(&number, 1))); };
  std::string hex = "00000000 01 04 00000000 00000000" + int_hex(depth);
  for (std::int32_t shape = 0; shape < depth; ++shape) hex += int_hex(shape - 1) + "FFFFFFFF07";
  EXPECT_ERROR(spatial_of(geometry, hex), "byte offset 2322: shapes are nested more than 256 deep");
  EXPECT_ERROR(Spatial::from_wkb(geometry, as_octets(from_hex(times(depth, "01 07000000 01000000")))),
               "byte offset 2304: shapes are nested");
  EXPECT_ERROR(Spatial::from_wkt(geometry, nested_wkt(depth)), "column 5121: shapes are nested");
}

/// Every truncation is refused, and every change of one byte is refused or gives a sound shape.
void expect_damage_is_caught(std::vector<std::byte> bytes, const std::function<Spatial(Bytes)>& read) {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    EXPECT_ERROR(read(Bytes(bytes).first(i)), "byte offset") << i;
    for (const std::byte mask :
         {std::byte{1}, std::byte{2}, std::byte{3}, std::byte{0x80}, std::byte{0xFF}}) {
      bytes[i] ^= mask;
      std::optional<Spatial> value;
      const std::string error = error_of([&] { value = read(bytes); });
      if (value) {
        EXPECT_EQ(clr_hex(Spatial::decode(geometry, value->encode()).encode()), clr_hex(value->encode()))
            << i;
      } else {
        EXPECT_THAT(error, HasSubstr("byte offset")) << i;
      }
      bytes[i] ^= mask;
    }
  }
}

TEST(SpatialDamage, Anywhere) {
  for (const std::string_view wkt :
       {sample_wkt,
        {"LINESTRING (1 2 3 4, 5 6 7 8)"},
        {"MULTIPOLYGON (EMPTY, ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1)), ((9 9, 8 9, 9 8, 9 9)))"},
        {"CURVEPOLYGON (CIRCULARSTRING (0 5, 5 0, 9 5, 5 9, 0 5), COMPOUNDCURVE ((4 4, 5 4, 5 5, 4 4)))"}}) {
    SCOPED_TRACE(wkt);
    const Spatial value = Spatial::from_wkt(geometry, wkt);
    expect_damage_is_caught(value.encode(), [](Bytes bytes) { return Spatial::decode(geometry, bytes); });
    expect_damage_is_caught(value.to_wkb(), [](Bytes bytes) { return Spatial::from_wkb(geometry, bytes); });
  }
}

}  // namespace
}  // namespace sqlxml::test
