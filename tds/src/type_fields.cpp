#include "tds/src/type_fields.hpp"

#include <fmt/core.h>

#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::tds {
namespace {

void check_type(const TypeInfo& type) {
  const Family family = facts_of(type.type).family;
  if (!is_valid_size(family, size_of(type))) {
    throw Error(fmt::format("the data type 0x{:02X} cannot have a length of {}", static_cast<int>(type.type),
                            type.max_bytes));
  }
  const bool has_valid_digits =
      type.precision >= 1 && type.precision <= Decimal::max_digits && type.scale <= type.precision;
  if (family == Family::decimal && !has_valid_digits) throw Error("there is no type " + type_name(type));
}

}  // namespace

TypeInfo read_type(FieldReader& in) {
  TypeInfo type{in.little_endian<DataType>()};
  const TypeFacts facts = facts_of(type.type);
  if (facts.framing == Framing::counted) type.max_bytes = in.byte();
  if (facts.framing == Framing::large) type.max_bytes = in.little_endian<std::uint32_t>();
  if (facts.family == Family::decimal) {
    type.precision = in.byte();
    type.scale = in.byte();
  }
  check_type(type);
  return type;
}

void put_type(std::string& out, const TypeInfo& type) {
  check_type(type);
  const TypeFacts facts = facts_of(type.type);
  append_little_endian(out, type.type);
  if (facts.framing == Framing::counted) put_length<std::uint8_t>(out, size_of(type), "a type");
  if (facts.framing == Framing::large) append_little_endian(out, size_of(type));
  if (facts.family == Family::decimal) {
    append_little_endian(out, type.precision);
    append_little_endian(out, type.scale);
  }
}

Datum read_datum(FieldReader& in, DataType type) {
  const TypeFacts facts = facts_of(type);
  std::size_t size = facts.fixed_bytes;
  if (facts.framing == Framing::counted) size = in.byte();
  if (facts.framing == Framing::large) size = in.little_endian<std::uint32_t>();
  if (size == 0) return std::nullopt;
  if (!is_valid_size(facts.family, size)) {
    throw Error(
        fmt::format("a value of the data type 0x{:02X} cannot have {} bytes", static_cast<int>(type), size));
  }
  return in.bytes(size);
}

void put_datum(std::string& out, Datum datum, DataType type) {
  const TypeFacts facts = facts_of(type);
  const std::string_view bytes = datum.value_or("");
  if (facts.framing == Framing::counted) return put_counted<std::uint8_t>(out, bytes, "a value");
  if (facts.framing == Framing::large) return put_counted<std::int32_t>(out, bytes, "a value");
  if (bytes.size() != facts.fixed_bytes)
    throw Error("a type of fixed length cannot hold a null", sqlstate::null_not_allowed);
  out += bytes;
}

}  // namespace sqlxml::tds
