#include "tds/src/values.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "tds/src/fields.hpp"

namespace sqlxml::tds {
namespace {

constexpr std::int64_t ticks_per_minute = 60 * DatetimeTicks::per_second;

/// tinyint, of one byte, is the only unsigned integer type.
std::int64_t decode_integer(std::string_view bytes) {
  switch (bytes.size()) {
    case 1: return octet(bytes.front());
    case 2: return load_little_endian<std::int16_t>(bytes.data());
    case 4: return load_little_endian<std::int32_t>(bytes.data());
    default: return load_little_endian<std::int64_t>(bytes.data());
  }
}

/// An eight-byte money value is sent with its high half first.
std::int64_t swap_halves(std::int64_t number) {
  return static_cast<std::int64_t>(std::rotl(static_cast<std::uint64_t>(number), 32));
}

Decimal decode_money(std::string_view bytes) {
  return money_of(bytes.size() == 4 ? decode_integer(bytes) : swap_halves(decode_integer(bytes)));
}

Timestamp decode_datetime(std::string_view bytes) {
  FieldReader in(bytes);
  const bool is_small = bytes.size() == 4;
  const std::int64_t day = is_small ? in.word() : in.little_endian<std::int32_t>();
  const std::int64_t tick = is_small ? ticks_per_minute * in.word() : in.little_endian<std::uint32_t>();
  std::optional<Timestamp> moment = DatetimeTicks{day, tick}.moment();
  if (!moment)
    throw Error(fmt::format("day {} and tick {} are no datetime", day, tick),
                sqlstate::datetime_field_overflow);
  if (is_small) moment->time.fraction_digits = 0;
  return *moment;
}

Decimal decode_decimal(std::string_view bytes, const TypeInfo& type, DecimalLayout layout) {
  const std::uint8_t sign = octet(bytes.front());
  const std::string_view digits = bytes.substr(1);
  Uint128 magnitude = 0;
  if (layout == DecimalLayout::sybase) {
    for (const char c : digits) magnitude = magnitude << 8U | octet(c);
  } else {
    magnitude = load_little_endian<Uint128>(digits.data(), digits.size());
  }
  if (sign > 1 || magnitude >= wide_power_of_ten(type.precision)) {
    throw Error(fmt::format("a value does not fit {}; the server may have another layout of decimals, which "
                            "the option decimals chooses",
                            type_name(type)),
                sqlstate::numeric_out_of_range);
  }
  const bool is_negative = (sign == 1) != (layout == DecimalLayout::microsoft);
  return make_decimal(is_negative && magnitude != 0, magnitude, type.scale, type.precision);
}

// Each of these appends a value, or returns false if it does not fit.

bool put_integer(std::string& out, const Value& value, std::size_t size) {
  const std::optional<Int128> number =
      cast(value, IntegerType{.bits = static_cast<int>(8 * size), .is_unsigned = size == 1});
  if (!number) return false;
  append_little_endian(out, static_cast<std::int64_t>(*number));
  out.resize(size);
  return true;
}

bool put_bit(std::string& out, const Value& value) {
  const std::optional<bool> truth = cast(value, BooleanType{});
  if (truth) append_little_endian(out, *truth);
  return truth.has_value();
}

bool put_float(std::string& out, const Value& value, std::size_t size) {
  const std::optional<double> number = cast(value, FloatType{.precision = size == 4 ? 24 : 53});
  if (number && size == 4) append_little_endian(out, static_cast<float>(*number));
  if (number && size == 8) append_little_endian(out, *number);
  return number.has_value();
}

std::optional<Decimal> as_decimal(const Value& value, int precision, int scale) {
  std::string unused;
  const auto number = cast(value, DecimalType{.precision = precision, .scale = scale}, unused);
  return number ? std::optional(std::get<Decimal>(*number)) : std::nullopt;
}

bool put_money(std::string& out, const Value& value, std::size_t size) {
  std::optional<Decimal> amount = as_decimal(value, money_precision, money_scale);
  if (!amount) return false;
  amount->scale = 0;
  if (!put_integer(out, *amount, size)) return false;
  if (size == 8) store_little_endian(out.data(), swap_halves(decode_integer(out)));
  return true;
}

bool put_datetime(std::string& out, const Value& value, std::size_t size) {
  const std::optional<Timestamp> moment = cast(value, TimestampType{size == 4 ? 0 : 3});
  const std::optional<DatetimeTicks> ticks = moment ? DatetimeTicks::of(*moment) : std::nullopt;
  if (!ticks) return false;
  if (size == 4) {
    append_little_endian(out, static_cast<std::uint16_t>(ticks->day));
    append_little_endian(out, static_cast<std::uint16_t>(ticks->tick / ticks_per_minute));
    return std::in_range<std::uint16_t>(ticks->day) && ticks->tick % ticks_per_minute == 0;
  }
  append_little_endian(out, static_cast<std::int32_t>(ticks->day));
  append_little_endian(out, static_cast<std::uint32_t>(ticks->tick));
  return true;
}

bool put_decimal(std::string& out, const Value& value, const TypeInfo& type, DecimalLayout layout) {
  const std::size_t size = sized_for(type, layout).max_bytes;
  const std::optional<Decimal> number = as_decimal(value, type.precision, type.scale);
  if (!number) return false;
  append_little_endian(out, number->negative != (layout == DecimalLayout::microsoft));
  append_little_endian(out, magnitude_of(*number));
  out.resize(size);
  if (layout == DecimalLayout::sybase) std::reverse(out.begin() + 1, out.end());
  return true;
}

bool put_guid(std::string& out, const Value& value) {
  const std::optional<Uuid> uuid = cast(value, UuidType{});
  if (uuid) append_little_endian(out, swap_guid_order(*uuid).bytes);
  return uuid.has_value();
}

bool put_scalar(std::string& out, const Value& value, const TypeInfo& type, DecimalLayout layout) {
  switch (facts_of(type.type).family) {
    case Family::integer: return put_integer(out, value, size_of(type));
    case Family::bit: return put_bit(out, value);
    case Family::floating: return put_float(out, value, size_of(type));
    case Family::money: return put_money(out, value, size_of(type));
    case Family::datetime: return put_datetime(out, value, size_of(type));
    case Family::decimal: return put_decimal(out, value, type, layout);
    case Family::guid: return put_guid(out, value);
    default: return false;
  }
}

Error type_misfit(const Value& value, const TypeInfo& type) {
  std::string scratch;
  const std::optional<std::string_view> text = text_of(value, scratch);
  return Error(fmt::format("{} does not fit the TDS type {}", text ? quote_value(*text) : "a binary value",
                           type_name(type)),
               sqlstate::data_exception);
}

}  // namespace

Value decode_value(Datum datum, const TypeInfo& type, DecimalLayout layout) {
  if (!datum) return Null{};
  const std::string_view bytes = *datum;
  FieldReader in(bytes);
  switch (facts_of(type.type).family) {
    case Family::integer: return decode_integer(bytes);
    case Family::bit: return in.byte() != 0;
    case Family::floating:
      return bytes.size() == 4 ? Value(in.little_endian<float>()) : Value(in.little_endian<double>());
    case Family::money: return decode_money(bytes);
    case Family::datetime: return decode_datetime(bytes);
    case Family::decimal: return decode_decimal(bytes, type, layout);
    case Family::guid: return swap_guid_order({in.little_endian<decltype(Uuid::bytes)>()});
    case Family::text: return bytes;
    default: return as_octets(bytes);
  }
}

Datum encode_value(const Value& value, const TypeInfo& type, DecimalLayout layout, std::string& scratch) {
  if (is_null(value)) return std::nullopt;
  const TypeFacts facts = facts_of(type.type);
  if (facts.family != Family::text && facts.family != Family::binary) {
    scratch.clear();
    if (!is_valid_size(facts.family, size_of(sized_for(type, layout))) ||
        !put_scalar(scratch, value, type, layout))
      throw type_misfit(value, type);
    return scratch;
  }
  Datum string = facts.family == Family::text ? text_of(value, scratch) : std::nullopt;
  if (const auto* bytes = std::get_if<Bytes>(&value); bytes != nullptr && facts.family == Family::binary)
    string = as_chars(*bytes);
  // With a length of one byte, an empty string would read as a null.
  if (!string || string->size() > size_of(type) || (string->empty() && facts.framing == Framing::counted))
    throw type_misfit(value, type);
  return string;
}

TypeInfo sized_for(TypeInfo type, DecimalLayout layout) {
  if (facts_of(type.type).family != Family::decimal) return type;
  check_size(type.precision, Decimal::max_digits, "a decimal type");
  // Use the smallest length, since FreeTDS misreads any other. The little-endian layouts grow by four bytes.
  const std::uint32_t step = layout == DecimalLayout::sybase ? 1 : 4;
  type.max_bytes = 1;
  for (Uint128 rest = wide_power_of_ten(type.precision) - 1; rest != 0; rest >>= 8 * step)
    type.max_bytes += step;
  return type;
}

}  // namespace sqlxml::tds
