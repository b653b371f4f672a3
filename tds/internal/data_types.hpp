#pragma once

#include <optional>
#include <string>

#include "sqlxml/tds/types.hpp"
#include "tds/internal/fields.hpp"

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

TypeInfo read_type(FieldReader& in);
void put_type(std::string& out, const TypeInfo& type);

/// The bytes of a value; unset for a null.
using Datum = std::optional<std::string_view>;

/// TYPE_VARBYTE.
Datum read_datum(FieldReader& in, DataType type);
void put_datum(std::string& out, Datum datum, DataType type);

}  // namespace sqlxml::tds
