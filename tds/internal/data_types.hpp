#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "sqlxml/base/scalars.hpp"
#include "sqlxml/tds/types.hpp"

// 2.2.5.3 and 2.2.5.5: how each type is described, and how its values are framed.
namespace sqlxml::tds {

inline constexpr std::uint32_t max_short_bytes = 255;
inline constexpr std::uint32_t max_large_bytes = 0x7FFF'FFFF;

enum class Family : std::uint8_t {
  null,
  integer,
  bit,
  floating,
  money,
  datetime,
  decimal,
  guid,
  text,
  binary
};

enum class Framing : std::uint8_t {
  fixed,    ///< No length, and no null.
  counted,  ///< A length of one byte, which is 0 for a null.
  large,    ///< A length of four bytes.
};

struct TypeFacts {
  Family family;
  Framing framing;
  std::uint8_t fixed_bytes = 0;
};

/// Throws for a number that is no type.
TypeFacts facts_of(DataType type);

/// The size of every value of a number or date, and of the longest string.
std::uint32_t size_of(const TypeInfo& type);

/// Whether a value of the family can have this many bytes.
bool is_valid_size(Family family, std::size_t size);

/// As Transact-SQL spells it: numeric(9,2).
std::string type_name(const TypeInfo& type);

/// Whether the type datetime holds `moment` exactly. It starts in 1753, counts 300ths of a second, and has no
/// time zone.
bool fits_datetime(const Timestamp& moment);

/// The bytes of a value as they are sent, or nullopt for NULL.
using Datum = std::optional<std::string_view>;

}  // namespace sqlxml::tds
