#include "tds/internal/data_types.hpp"

#include <fmt/core.h>

#include "base/internal/microsoft_values.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::tds {
namespace {

std::string string_type_name(const TypeInfo& type) {
  if (type.type == DataType::text) return "text";
  if (type.type == DataType::image) return "image";
  const bool is_varying = type.type == DataType::varchar || type.type == DataType::varbinary;
  return fmt::format("{}{}({})", is_varying ? "var" : "",
                     facts_of(type.type).family == Family::text ? "char" : "binary", type.max_bytes);
}

std::string integer_type_name(std::uint32_t size) {
  if (size == 1) return "tinyint";
  if (size == 2) return "smallint";
  return size == 4 ? "int" : "bigint";
}

}  // namespace

TypeFacts facts_of(DataType type) {
  switch (type) {
    case DataType::null: return {Family::null, Framing::fixed, 0};
    case DataType::int1: return {Family::integer, Framing::fixed, 1};
    case DataType::int2: return {Family::integer, Framing::fixed, 2};
    case DataType::int4: return {Family::integer, Framing::fixed, 4};
    case DataType::int8: return {Family::integer, Framing::fixed, 8};
    case DataType::int_n: return {Family::integer, Framing::counted};
    case DataType::bit: return {Family::bit, Framing::fixed, 1};
    case DataType::bit_n: return {Family::bit, Framing::counted, 1};
    case DataType::float4: return {Family::floating, Framing::fixed, 4};
    case DataType::float8: return {Family::floating, Framing::fixed, 8};
    case DataType::float_n: return {Family::floating, Framing::counted};
    case DataType::money4: return {Family::money, Framing::fixed, 4};
    case DataType::money: return {Family::money, Framing::fixed, 8};
    case DataType::money_n: return {Family::money, Framing::counted};
    case DataType::datetime4: return {Family::datetime, Framing::fixed, 4};
    case DataType::datetime: return {Family::datetime, Framing::fixed, 8};
    case DataType::datetime_n: return {Family::datetime, Framing::counted};
    case DataType::decimal:
    case DataType::decimal_n:
    case DataType::numeric:
    case DataType::numeric_n: return {Family::decimal, Framing::counted};
    case DataType::guid: return {Family::guid, Framing::counted, 16};
    case DataType::character:
    case DataType::varchar: return {Family::text, Framing::counted};
    case DataType::text: return {Family::text, Framing::large};
    case DataType::binary:
    case DataType::varbinary: return {Family::binary, Framing::counted};
    case DataType::image: return {Family::binary, Framing::large};
  }
  throw Error(fmt::format("0x{:02X} is not a data type of TDS 4.2", static_cast<int>(type)));
}

std::uint32_t size_of(const TypeInfo& type) {
  if (type.max_bytes != 0) return type.max_bytes;
  const TypeFacts facts = facts_of(type.type);
  return facts.framing == Framing::large ? max_large_bytes : facts.fixed_bytes;
}

bool is_valid_size(Family family, std::size_t size) {
  switch (family) {
    case Family::null: return size == 0;
    case Family::integer: return size == 1 || size == 2 || size == 4 || size == 8;
    case Family::bit: return size == 1;
    case Family::floating:
    case Family::money:
    case Family::datetime: return size == 4 || size == 8;
    case Family::decimal: return size >= 1 && size <= 17;
    case Family::guid: return size == 16;
    default: return size <= max_large_bytes;
  }
}

std::string type_name(const TypeInfo& type) {
  const bool is_small = size_of(type) == 4;
  switch (facts_of(type.type).family) {
    case Family::null: return "null";
    case Family::integer: return integer_type_name(size_of(type));
    case Family::bit: return "bit";
    case Family::floating: return is_small ? "real" : "float";
    case Family::money: return is_small ? "smallmoney" : "money";
    case Family::datetime: return is_small ? "smalldatetime" : "datetime";
    case Family::guid: return "uniqueidentifier";
    case Family::decimal: {
      const bool is_decimal = type.type == DataType::decimal || type.type == DataType::decimal_n;
      return fmt::format("{}({},{})", is_decimal ? "decimal" : "numeric", type.precision, type.scale);
    }
    default: return string_type_name(type);
  }
}

bool fits_datetime(const Timestamp& moment) {
  return is_sql_date(moment.date) && is_valid(moment.time) && !has_zone(moment.time) &&
         DatetimeTicks::of(moment);
}

}  // namespace sqlxml::tds
