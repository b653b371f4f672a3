#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

// The text that stands for a geometry, a geography or a hierarchyid in a Value.
namespace sqlxml {

inline constexpr std::string_view srid_attribute = "srid";

/// An XML Schema pattern that every path matches. It does not bound the numbers or the length.
inline constexpr std::string_view hierarchy_path_pattern = R"(/((0|-?[1-9][0-9]*)(\.(0|-?[1-9][0-9]*))*/)*)";

/// Whether `text` matches that pattern.
bool is_hierarchy_path(std::string_view text);

constexpr std::int32_t default_srid(SpatialKind kind) { return kind == SpatialKind::geography ? 4326 : 0; }

/// What comes before the WKT, such as "SRID=4326;".
std::string srid_prefix(std::string_view srid);

/// Removes such a prefix from `text`, and returns its number. Returns `otherwise` if there is no prefix, and
/// nothing if the prefix is malformed.
std::optional<std::int32_t> take_srid(std::string_view& text, std::int32_t otherwise);

struct ShapeText {
  std::int32_t srid;
  std::string_view wkt;
};

/// Takes "SRID=4326;POINT (1 2)" apart. Without the prefix, the SRID is SQL Server's default.
std::optional<ShapeText> split_shape(std::string_view text, const SpatialType& type);

}  // namespace sqlxml
