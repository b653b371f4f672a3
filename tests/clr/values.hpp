#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "base/internal/bytes.hpp"
#include "sqlxml/clr/hierarchy_id.hpp"
#include "sqlxml/clr/spatial.hpp"
#include "tests/support/test.hpp"

// SQL Server's CLR values, from and to hex.
namespace sqlxml::test {

inline constexpr SpatialKind geometry = SpatialKind::geometry;
inline constexpr SpatialKind geography = SpatialKind::geography;

inline std::string clr_hex(Bytes bytes) { return to_hex(as_chars(bytes)); }
inline std::string without_spaces(std::string_view hex) { return to_hex(from_hex(hex)); }

/// Little-endian doubles, in hex.
inline std::string doubles(std::initializer_list<double> numbers) {
  return clr_hex(std::as_bytes(std::span(numbers)));
}

inline Spatial spatial_of(SpatialKind type, std::string_view hex) {
  return Spatial::decode(type, as_octets(from_hex(hex)));
}

inline HierarchyId node_of(std::string_view hex) { return HierarchyId::decode(as_octets(from_hex(hex))); }

/// Each of the two must give the other.
inline void expect_spatial(SpatialKind type, std::string_view wkt, std::string_view hex,
                           const SpatialOptions& options = {}) {
  const Spatial decoded = spatial_of(type, hex);
  EXPECT_EQ(decoded.to_wkt(), wkt);
  EXPECT_EQ(clr_hex(decoded.encode()), without_spaces(hex)) << wkt;
  EXPECT_EQ(clr_hex(Spatial::from_wkt(type, wkt, options).encode()), without_spaces(hex)) << wkt;
}

inline void expect_node(std::string_view path, std::string_view hex) {
  EXPECT_EQ(node_of(hex).to_path(), path);
  EXPECT_EQ(clr_hex(HierarchyId::from_path(path).encode()), hex) << path;
}

inline std::string times(std::size_t count, std::string_view piece) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += piece;
  return text;
}

}  // namespace sqlxml::test
