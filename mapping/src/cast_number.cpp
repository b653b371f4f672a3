// The casts of cast.hpp to integers, decimals and floats.
#include <cmath>

#include "base/internal/numeral.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/type_facts.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml {
namespace {

constexpr int digits_of_uint64 = 20;
/// Any two decimals of this many digits have different nearest doubles.
constexpr int digits_of_double = 15;

/// The digits of a value, for a cast to another numeric type. A float gives the fewest digits that read back
/// as it, so 0.1 is exactly one tenth. But a float that equals a 64-bit integer gives all digits of that
/// integer, as it does in a database.
std::optional<std::string_view> number_text(const Value& value, LexicalBuffer& buffer) {
  if (const auto* number = std::get_if<double>(&value);
      number != nullptr && std::abs(*number) < 0x1p63 && std::trunc(*number) == *number) {
    return lexical_form(static_cast<std::int64_t>(*number), buffer);
  }
  return std::visit(
      [&]<class Kind>(const Kind& number) -> std::optional<std::string_view> {
        if constexpr (std::is_same_v<Kind, std::string_view>) {
          return number;
        } else if constexpr (std::is_same_v<Kind, bool>) {
          return number ? "1" : "0";
        } else if constexpr (std::is_arithmetic_v<Kind> || std::is_same_v<Kind, Decimal>) {
          return lexical_form(number, buffer);
        } else {
          return std::nullopt;
        }
      },
      value);
}

std::optional<Numeral> numeral_of(const Value& value, LexicalBuffer& buffer) {
  const std::optional<std::string_view> text = number_text(value, buffer);
  return text ? Numeral::parse(*text) : std::nullopt;
}

std::optional<Int128> whole_number(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) return *number;
  if (const auto* number = std::get_if<double>(&value)) {
    const bool is_whole = std::abs(*number) < 0x1p65 && std::trunc(*number) == *number;
    return is_whole ? std::optional(static_cast<Int128>(*number)) : std::nullopt;
  }
  LexicalBuffer buffer;
  const std::optional<Numeral> numeral = numeral_of(value, buffer);
  if (numeral && numeral->is_zero()) return 0;
  if (!numeral || numeral->needed_scale() > 0 || numeral->order() > digits_of_uint64) return std::nullopt;
  const auto magnitude = static_cast<Int128>(numeral->scaled(0));
  return numeral->is_negative() ? -magnitude : magnitude;
}

/// A fast path for doubles, integers and decimals of the right scale, which need not become text first. If it
/// returns nothing, the slow path decides.
std::optional<Decimal> quick_decimal(const Value& value, int precision, int scale) {
  if (const auto* number = std::get_if<double>(&value); number != nullptr && scale <= digits_of_double) {
    const auto unit = static_cast<double>(power_of_ten(scale));
    const double scaled = std::abs(*number) * unit + 0.5;
    if (!(scaled < static_cast<double>(power_of_ten(digits_of_double)))) return std::nullopt;
    const auto magnitude = static_cast<std::int64_t>(scaled);
    if (static_cast<double>(magnitude) / unit != std::abs(*number)) return std::nullopt;
    return make_decimal(*number < 0, static_cast<std::uint64_t>(magnitude), scale, precision);
  }
  if (const auto* number = std::get_if<std::int64_t>(&value); number != nullptr && scale < digits_of_uint64) {
    return make_decimal(*number < 0, Uint128{magnitude_of(*number)} * power_of_ten(scale), scale, precision);
  }
  if (const auto* number = std::get_if<Decimal>(&value); number != nullptr && number->scale == scale) {
    const Uint128 magnitude = magnitude_of(*number);
    return make_decimal(number->negative && magnitude != 0, magnitude, scale, precision);
  }
  return std::nullopt;
}

std::optional<double> exact_double(Int128 number) {
  const auto nearest = static_cast<double>(number);
  return static_cast<Int128>(nearest) == number ? std::optional(nearest) : std::nullopt;
}

/// The float nearest to `text`, if writing that float gives the same number again.
template <class Float>
std::optional<double> read_back_as(std::string_view text) {
  const std::optional<Float> number = parse_float<Float>(text);
  LexicalBuffer buffer;
  return number && Numeral::parse(lexical_form(*number, buffer)) == Numeral::parse(text)
             ? std::optional<double>(*number)
             : std::nullopt;
}

/// The single-precision float that equals `number`, or whose shortest text reads as `number`, as 0.1f's does.
std::optional<double> as_single(double number) {
  LexicalBuffer buffer;
  const std::optional<float> single = parse_float<float>(lexical_form(number, buffer));
  if (!single) return std::nullopt;
  const bool is_same = std::isnan(number) || static_cast<double>(*single) == number ||
                       parse_float<double>(lexical_form(*single, buffer)) == number;
  return is_same ? std::optional<double>(*single) : std::nullopt;
}

}  // namespace

std::optional<Int128> cast(const Value& value, const IntegerType& type) {
  const std::optional<Int128> number = whole_number(value);
  return number && *number >= min_value(type) && *number <= max_value(type) ? number : std::nullopt;
}

std::optional<ExactNumber> cast(const Value& value, const DecimalType& type, std::string& scratch) {
  const int precision = type.precision.value_or(0);
  if (type.precision && precision <= Decimal::max_digits && type.scale >= 0 && type.scale <= precision) {
    if (const std::optional<Decimal> quick = quick_decimal(value, precision, type.scale)) {
      return magnitude_of(*quick) < wide_power_of_ten(precision) ? std::optional<ExactNumber>(*quick)
                                                                 : std::nullopt;
    }
  }
  LexicalBuffer buffer;
  const std::optional<Numeral> numeral = numeral_of(value, buffer);
  if (!numeral) return std::nullopt;
  const bool is_zero = numeral->is_zero();
  if (type.precision && !is_zero &&
      (numeral->needed_scale() > type.scale || numeral->order() > precision - type.scale)) {
    return std::nullopt;
  }
  const std::int64_t scale = type.precision ? std::max(0, type.scale) : numeral->written_scale();
  const std::int64_t digits = scale + (is_zero ? 0 : std::max<std::int64_t>(0, numeral->order()));
  if (digits > Decimal::max_digits) {
    scratch.clear();
    numeral->append_fixed(scratch, scale);
    return std::string_view(scratch);
  }
  const int recorded_precision =
      type.precision ? std::max(precision, static_cast<int>(digits)) : Decimal::max_digits;
  return make_decimal(numeral->is_negative(), numeral->scaled(scale), static_cast<int>(scale),
                      std::min(recorded_precision, Decimal::max_digits));
}

std::optional<double> cast(const Value& value, const FloatType& type) {
  std::optional<double> number;
  if (const auto* wide = std::get_if<double>(&value)) {
    number = *wide;
  } else if (const auto* single = std::get_if<float>(&value)) {
    return *single;
  } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    number = exact_double(*integer);
  } else if (const auto* natural = std::get_if<std::uint64_t>(&value)) {
    number = exact_double(*natural);
  } else {
    LexicalBuffer buffer;
    const std::string_view text = number_text(value, buffer).value_or("");
    return is_single_precision(type) ? read_back_as<float>(text) : read_back_as<double>(text);
  }
  return number && is_single_precision(type) ? as_single(*number) : number;
}

Value read_float(std::string_view literal, const FloatType& type) {
  const auto or_text = [&](const auto& number) { return number ? Value(*number) : Value(literal); };
  return is_single_precision(type) ? or_text(parse_float<float>(literal))
                                   : or_text(parse_float<double>(literal));
}

}  // namespace sqlxml
