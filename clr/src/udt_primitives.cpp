#include "clr/src/udt_primitives.hpp"

#include <bit>
#include <cmath>

#include "base/internal/ascii.hpp"
#include "base/internal/microsoft_values.hpp"
#include "mapping/internal/cast.hpp"

namespace sqlxml::clr {
namespace {

using Form = UdtPrimitive::Form;

constexpr std::uint64_t sql_boolean_null = 0;
constexpr std::uint64_t sql_boolean_false = 1;
constexpr std::uint64_t sql_boolean_true = 2;

constexpr std::uint64_t sign_bit(std::size_t size) { return std::uint64_t{1} << (8 * size - 1); }

// A signed number is stored as its distance from the type's minimum, which amounts to flipping its sign bit.
constexpr std::int64_t signed_of(std::uint64_t bits, std::size_t size) {
  return static_cast<std::int64_t>(bits - sign_bit(size));
}
constexpr std::uint64_t bits_of_signed(std::int64_t number, std::size_t size) {
  return static_cast<std::uint64_t>(number) + sign_bit(size);
}
constexpr std::uint64_t bits_of_datetime(std::int64_t days, std::int64_t ticks) {
  return bits_of_signed(days, 4) << 32U | bits_of_signed(ticks, 4);
}

template <class Float, class Bits>
Float float_of(std::uint64_t bits) {
  const std::uint64_t sign = sign_bit(sizeof(Float));
  return std::bit_cast<Float>(static_cast<Bits>((bits & sign) != 0 ? bits ^ sign : ~bits));
}

/// Negative zero gets the same bits as zero.
template <class Bits, class Float>
std::uint64_t bits_of_float(Float number) {
  const auto bits = std::bit_cast<Bits>(number);
  return number < 0 ? ~bits : bits | sign_bit(sizeof(Float));
}

std::optional<Value> datetime_of(std::uint64_t bits) {
  const DatetimeTicks ticks{signed_of(bits >> 32U, 4), signed_of(bits & 0xFFFF'FFFFU, 4)};
  return ticks.day < DatetimeTicks::first_day ? std::nullopt : ticks.moment();
}

std::optional<std::uint64_t> bits_of(const Timestamp& moment) {
  const std::optional<DatetimeTicks> ticks = DatetimeTicks::of(moment);
  return ticks ? std::optional(bits_of_datetime(ticks->day, ticks->tick)) : std::nullopt;
}

std::optional<std::uint64_t> bits_of(const Decimal& money) {
  const auto magnitude = static_cast<Int128>(magnitude_of(money));
  const Int128 units = money.negative ? -magnitude : magnitude;
  const auto narrow = static_cast<std::int64_t>(units);
  return narrow == units ? std::optional(bits_of_signed(narrow, sizeof narrow)) : std::nullopt;
}

/// SqlSingle and SqlDouble have only finite values.
template <class Float>
std::optional<Value> if_allowed(Float number, const UdtPrimitive& primitive) {
  return primitive.has_null_flag && !std::isfinite(number) ? std::nullopt : std::optional<Value>(number);
}

/// Returns nullopt if no value of the primitive has these bits.
std::optional<Value> value_of(std::uint64_t bits, const UdtPrimitive& primitive) {
  const std::size_t size = primitive.value_bytes;
  switch (primitive.form) {
    case Form::boolean: return bits <= 1 ? std::optional<Value>(bits == 1) : std::nullopt;
    case Form::sql_boolean:
      if (bits == sql_boolean_null) return Null{};
      return bits <= sql_boolean_true ? std::optional<Value>(bits == sql_boolean_true) : std::nullopt;
    case Form::unsigned_integer: return bits;
    case Form::signed_integer: return signed_of(bits, size);
    case Form::floating:
      if (size == sizeof(float)) return if_allowed(float_of<float, std::uint32_t>(bits), primitive);
      return if_allowed(float_of<double, std::uint64_t>(bits), primitive);
    case Form::datetime: return datetime_of(bits);
    case Form::money: return money_of(signed_of(bits, size));
  }
  return std::nullopt;
}

/// `value` has been cast to the primitive's SQL type. Returns nullopt if the primitive still cannot hold it.
std::optional<std::uint64_t> bits_of(const Value& value, const UdtPrimitive& primitive) {
  switch (primitive.form) {
    case Form::boolean: return std::get<bool>(value) ? 1 : 0;
    case Form::sql_boolean: return std::get<bool>(value) ? sql_boolean_true : sql_boolean_false;
    case Form::unsigned_integer:
      if (const auto* large = std::get_if<std::uint64_t>(&value)) return *large;
      return static_cast<std::uint64_t>(std::get<std::int64_t>(value));
    case Form::signed_integer: return bits_of_signed(std::get<std::int64_t>(value), primitive.value_bytes);
    case Form::floating: {
      const auto* single = std::get_if<float>(&value);
      const double number = single != nullptr ? *single : std::get<double>(value);
      if (!if_allowed(number, primitive)) return std::nullopt;
      return single != nullptr ? bits_of_float<std::uint32_t>(*single) : bits_of_float<std::uint64_t>(number);
    }
    case Form::datetime: return bits_of(std::get<Timestamp>(value));
    case Form::money: return bits_of(std::get<Decimal>(value));
  }
  return std::nullopt;
}

/// The bits that follow the flag of a NULL, which encode the type's zero. Returns nullopt if the primitive
/// cannot be NULL.
std::optional<std::uint64_t> bits_of_null(const UdtPrimitive& primitive) {
  if (primitive.form == Form::sql_boolean) return sql_boolean_null;
  if (!primitive.has_null_flag) return std::nullopt;
  if (primitive.form == Form::datetime) return bits_of_datetime(0, 0);
  return primitive.form == Form::unsigned_integer ? 0 : sign_bit(primitive.value_bytes);
}

std::vector<UdtPrimitive> make_primitives() {
  const auto sql = SqlType::parse;
  const SqlType money = NamedType{NamedType::Kind::native,
                                  {.local = "money"},
                                  DecimalType{DecimalType::Keyword::decimal, money_precision, money_scale}};
  return {
      {"bool", Form::boolean, 1, sql("BOOLEAN")},
      {"byte", Form::unsigned_integer, 1, sql("TINYINT UNSIGNED")},
      {"sbyte", Form::signed_integer, 1, sql("TINYINT")},
      {"ushort", Form::unsigned_integer, 2, sql("SMALLINT UNSIGNED")},
      {"short", Form::signed_integer, 2, sql("SMALLINT")},
      {"uint", Form::unsigned_integer, 4, sql("INTEGER UNSIGNED")},
      {"int", Form::signed_integer, 4, sql("INTEGER")},
      {"ulong", Form::unsigned_integer, 8, sql("BIGINT UNSIGNED")},
      {"long", Form::signed_integer, 8, sql("BIGINT")},
      {"float", Form::floating, 4, sql("REAL")},
      {"double", Form::floating, 8, sql("DOUBLE PRECISION")},
      {"SqlBoolean", Form::sql_boolean, 1, sql("BOOLEAN")},
      {"SqlByte", Form::unsigned_integer, 1, sql("TINYINT UNSIGNED"), true},
      {"SqlInt16", Form::signed_integer, 2, sql("SMALLINT"), true},
      {"SqlInt32", Form::signed_integer, 4, sql("INTEGER"), true},
      {"SqlInt64", Form::signed_integer, 8, sql("BIGINT"), true},
      {"SqlSingle", Form::floating, 4, sql("REAL"), true},
      {"SqlDouble", Form::floating, 8, sql("DOUBLE PRECISION"), true},
      {"SqlDateTime", Form::datetime, 8, sql("TIMESTAMP(3)"), true},
      {"SqlMoney", Form::money, 8, money, true},
  };
}

Error primitive_misfit(const Value& value, const UdtPrimitive& primitive) {
  const std::string_view advice = primitive.form == Form::datetime
                                      ? ", whose years start at 1753 and whose milliseconds end in 0, 3 or 7"
                                      : "";
  if (is_null(value))
    return Error(fmt::format("NULL does not fit {}", primitive.name), sqlstate::null_not_allowed);
  const SqlType named =
      NamedType{NamedType::Kind::native, {.local = std::string(primitive.name)}, primitive.type};
  return misfit_error(value, named, advice);
}

}  // namespace

std::span<const UdtPrimitive> udt_primitives() {
  static const std::vector<UdtPrimitive> primitives = make_primitives();
  return primitives;
}

Value read_primitive(FieldReader& in, const UdtPrimitive& primitive) {
  const std::size_t start = in.offset();
  const std::uint8_t flag = primitive.has_null_flag ? in.field(primitive.name).byte() : 1;
  if (flag > 1) fail_at_byte(start, fmt::format("the null flag of a {} is not 0 or 1", primitive.name));
  std::uint64_t bits = 0;
  for (const char byte : in.field(primitive.name).bytes(primitive.value_bytes))
    bits = bits << 8U | octet(byte);
  if (flag == 0) return Null{};
  const std::optional<Value> value = value_of(bits, primitive);
  if (!value) fail_at_byte(start, fmt::format("the bytes are out of range for a {}", primitive.name));
  return *value;
}

void append_primitive(std::vector<std::byte>& out, const UdtPrimitive& primitive, const Value& value) {
  std::optional<std::uint64_t> bits;
  std::string scratch;
  if (is_null(value)) {
    bits = bits_of_null(primitive);
  } else if (const std::optional<Value> typed = cast_scalar(value, primitive.type, scratch)) {
    bits = bits_of(*typed, primitive);
  }
  if (!bits) throw primitive_misfit(value, primitive);
  if (primitive.has_null_flag) out.push_back(is_null(value) ? std::byte{0} : std::byte{1});
  for (std::size_t left = primitive.value_bytes; left > 0; --left) {
    out.push_back(static_cast<std::byte>(*bits >> 8 * (left - 1)));
  }
}

}  // namespace sqlxml::clr
