#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "sqlxml/base/scalars.hpp"
#include "sqlxml/tds/types.hpp"

// The properties of each data type (MS-SSTDS 2.2.5.3 and 2.2.5.5).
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

/// How the size of a value is given.
enum class Framing : std::uint8_t {
  fixed,    ///< No length is sent, so the value cannot be NULL.
  counted,  ///< A length of one byte, which is 0 for a null.
  large,    ///< A length of four bytes.
};

struct TypeFacts {
  Family family;
  Framing framing;
  std::uint8_t fixed_bytes = 0;
};

/// Throws if `type` is not a data type of TDS 4.2.
TypeFacts facts_of(DataType type);

/// The size in bytes of each value of a number or date type, or of the longest value of a string type.
std::uint32_t size_of(const TypeInfo& type);

/// Whether a value of the family can have this many bytes.
bool is_valid_size(Family family, std::size_t size);

/// The type's name in Transact-SQL, such as numeric(9,2).
std::string type_name(const TypeInfo& type);

/// Whether the type datetime holds `moment` exactly. It starts in 1753, counts 300ths of a second, and has no
/// time zone.
bool fits_datetime(const Timestamp& moment);

/// The bytes of a value as they are sent, or nullopt for NULL.
using Datum = std::optional<std::string_view>;

}  // namespace sqlxml::tds
