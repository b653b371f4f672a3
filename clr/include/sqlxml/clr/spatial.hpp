#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/base/scalars.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// SQL Server's geometry and geography (MS-SSCLRT 2.1). The bytes do not say which they are. In WKT and
// WKB, a geography's longitude comes first.
namespace sqlxml {

namespace clr {
struct SpatialValue;
}

enum class WktSpelling {
  microsoft,  ///< POINT (1 2 NULL 4)
  iso,        ///< POINT M (1 2 4)
};

/// The parts of a value that WKT and WKB do not record. A flag that is left unset is computed from the shape.
struct SpatialOptions {
  std::optional<std::int32_t> srid{};  ///< By default 0 for a geometry, and 4326 for a geography.
  std::optional<bool> is_valid{};
  std::optional<bool> is_larger_than_hemisphere{};  ///< May be true only for a geography.
};

/// A shape with its SRID and flags, or NULL. It is immutable, and cheap to copy.
class Spatial {
 public:
  /// Decodes the bytes that SQL Server stores. Their version and flags are kept for `encode`.
  static Spatial decode(SpatialKind kind, Bytes bytes);
  /// Parses Microsoft's or ISO's form of WKT, or the word NULL.
  static Spatial from_wkt(SpatialKind kind, std::string_view wkt, const SpatialOptions& options = {});
  /// Parses ISO WKB, in either byte order.
  static Spatial from_wkb(SpatialKind kind, Bytes wkb, const SpatialOptions& options = {});

  std::vector<std::byte> encode() const;
  std::string to_wkt(WktSpelling spelling = WktSpelling::microsoft) const;
  /// Returns little-endian ISO WKB. Throws for NULL, which WKB cannot represent.
  std::vector<std::byte> to_wkb() const;

  bool is_null() const;
  /// -1 for NULL.
  std::int32_t srid() const;
  bool is_valid() const;
  bool is_larger_than_hemisphere() const;

 private:
  explicit Spatial(clr::SpatialValue value);

  std::shared_ptr<const clr::SpatialValue> value_;
};

}  // namespace sqlxml
