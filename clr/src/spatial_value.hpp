#pragma once

#include <cstdint>
#include <vector>

#include "clr/src/shape_tree.hpp"

// The bytes of a geometry or geography (MS-SSCLRT 2.1).
namespace sqlxml::clr {

inline constexpr std::int32_t null_srid = -1;
inline constexpr std::int32_t max_srid = 999'999;
inline constexpr std::int32_t min_geography_srid = 4120;

/// The parent offset of the root, and the figure offset of an empty shape.
inline constexpr std::int32_t no_offset = -1;

/// The bits of the serialization properties.
enum class Property : std::uint8_t {
  has_z = 0x01,
  has_m = 0x02,
  valid = 0x04,
  single_point = 0x08,
  single_segment = 0x10,
  larger_than_hemisphere = 0x20,
};

struct Properties {
  std::uint8_t bits = 0;

  bool has(Property property) const { return (bits & static_cast<std::uint8_t>(property)) != 0; }
  void add_if(bool holds, Property property) {
    if (holds) bits |= static_cast<std::uint8_t>(property);
  }
};

/// The kind of a figure (2.1.3). `hole` and `shell` are only in version 1, and `arc` and `composite` only in
/// version 2. A point has the attribute `line`.
enum class FigureAttribute : std::uint8_t { hole = 0, line = 1, shell = 2, arc = 2, composite = 3 };

/// The kind of a segment (2.1.7). Each part of a compound curve starts with one of the `first_` kinds.
enum class SegmentType : std::uint8_t { line, arc, first_line, first_arc };

/// A decoded value. If it is NULL, the members other than `srid` are meaningless.
struct SpatialValue {
  std::int32_t srid = null_srid;
  std::uint8_t version = 1;
  Properties properties{};
  ShapeTree shapes{};

  bool is_null() const { return srid == null_srid; }
};

void check_stored_srid(std::int32_t srid, SpatialKind kind);

/// Decodes `bytes` into `value`, whose memory is reused.
void read_spatial(Bytes bytes, SpatialKind type, SpatialValue& value);

std::vector<std::byte> write_spatial(const SpatialValue& value);

}  // namespace sqlxml::clr
