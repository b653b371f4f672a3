#include "sqlxml/clr/spatial.hpp"

#include <array>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/sqlstate.hpp"
#include "clr/src/spatial_flags.hpp"
#include "clr/src/spatial_value.hpp"
#include "clr/src/wkb.hpp"
#include "clr/src/wkt.hpp"
#include "mapping/internal/clr_text.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace clr {
namespace {

constexpr std::int32_t max_geography_srid = 4999;  // 2.1.1
/// SRIDs outside the specification's range: two for the datum GDA2020, and one for the unit sphere.
constexpr auto later_geography_srids = std::to_array<std::int32_t>({7843, 7844, 104'001});

std::int32_t srid_for(SpatialKind kind, std::optional<std::int32_t> asked) {
  if (!asked) return default_srid(kind);
  if (kind == SpatialKind::geometry) {
    if (*asked >= 0 && *asked <= max_srid) return *asked;
    throw Error(fmt::format("a geometry's SRID is from 0 to {}, not {}", max_srid, *asked),
                sqlstate::data_exception);
  }
  if (*asked >= min_geography_srid && *asked <= max_geography_srid) return *asked;
  if (has_item(later_geography_srids, *asked)) return *asked;
  throw Error(fmt::format("a geography's SRID is from {} to {}, or {}, not {}", min_geography_srid,
                          max_geography_srid, fmt::join(later_geography_srids, " or "), *asked),
              sqlstate::data_exception);
}

/// Gives a shape the version and flags that SQL Server would.
SpatialValue with_header(ShapeTree shapes, const SpatialOptions& options) {
  const bool is_geography = shapes.type() == SpatialKind::geography;
  if (!is_geography && options.is_larger_than_hemisphere == true) {
    throw Error::usage("only a geography can be larger than a hemisphere");
  }
  const std::int32_t srid = srid_for(shapes.type(), options.srid);
  const bool is_valid = options.is_valid ? *options.is_valid : is_valid_shape(shapes);
  const bool is_large = options.is_larger_than_hemisphere
                            ? *options.is_larger_than_hemisphere
                            : is_geography && exceeds_hemisphere(shapes, is_valid);
  const Shape root = shapes.root();
  Properties properties;
  properties.add_if(shapes.dimensions().has_z, Property::has_z);
  properties.add_if(shapes.dimensions().has_m, Property::has_m);
  properties.add_if(is_valid, Property::valid);
  properties.add_if(root.type() == ShapeKind::point && root.points().size() == 1, Property::single_point);
  properties.add_if(root.type() == ShapeKind::line_string && root.points().size() == 2,
                    Property::single_segment);
  properties.add_if(is_large, Property::larger_than_hemisphere);
  const bool fits_version_1 = !shapes.has_version_2_shapes() && !is_large && (is_valid || !is_geography);
  return {srid, static_cast<std::uint8_t>(fits_version_1 ? 1 : 2), properties, std::move(shapes)};
}

}  // namespace
}  // namespace clr

Spatial::Spatial(clr::SpatialValue value)
    : value_(std::make_shared<const clr::SpatialValue>(std::move(value))) {}

Spatial Spatial::decode(SpatialKind kind, Bytes bytes) {
  clr::SpatialValue value;
  clr::read_spatial(bytes, kind, value);
  return Spatial(std::move(value));
}

Spatial Spatial::from_wkt(SpatialKind kind, std::string_view wkt, const SpatialOptions& options) {
  if (equal_ignoring_case(trim(wkt), "NULL")) return Spatial(clr::SpatialValue{});
  return Spatial(clr::with_header(clr::read_wkt(wkt, kind), options));
}

Spatial Spatial::from_wkb(SpatialKind kind, Bytes wkb, const SpatialOptions& options) {
  return Spatial(clr::with_header(clr::read_wkb(wkb, kind), options));
}

std::vector<std::byte> Spatial::encode() const { return clr::write_spatial(*value_); }

std::string Spatial::to_wkt(WktSpelling spelling) const {
  if (is_null()) return "NULL";
  std::string wkt;
  clr::append_wkt(wkt, value_->shapes, spelling);
  return wkt;
}

std::vector<std::byte> Spatial::to_wkb() const {
  if (is_null()) throw Error("NULL has no WKB", sqlstate::null_not_allowed);
  return clr::write_wkb(value_->shapes);
}

bool Spatial::is_null() const { return value_->is_null(); }

std::int32_t Spatial::srid() const { return value_->srid; }

bool Spatial::is_valid() const { return value_->properties.has(clr::Property::valid); }

bool Spatial::is_larger_than_hemisphere() const {
  return value_->properties.has(clr::Property::larger_than_hemisphere);
}

}  // namespace sqlxml
