#include "schema/src/validation/value_key.hpp"

#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"
#include "base/internal/wide_hash.hpp"

namespace sqlxml::validation {
namespace {

/// Consumes a point and its digits, if they are there, and returns the digits without trailing zeros.
std::string_view take_fraction(std::string_view& text) {
  const std::string_view digits = take(text, '.') ? take_digits(text) : "";
  return digits.substr(0, digits.find_last_not_of('0') + 1);
}

/// Keeps the last 28 digits, so that no sum overflows. Xerces keeps fewer.
Int128 take_number(std::string_view& text) {
  Uint128 number = 0;
  for (const char digit : take_digits(text)) number = number * 10 + static_cast<unsigned>(digit - '0');
  return static_cast<Int128>(number % wide_power_of_ten(Decimal::max_digits - 10));
}

void append_decimal(std::string& out, std::string_view text) {
  const bool is_negative = !take(text, '+') && take(text, '-');
  take_while(text, [](char c) { return c == '0'; });
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = take_fraction(text);
  if (is_negative && !(whole.empty() && fraction.empty())) out += '-';
  out += whole;
  if (!fraction.empty()) out.append(".").append(fraction);
}

template <class Float>
void append_float(std::string& out, std::string_view text) {
  if (text == "NaN") return;  // It equals itself, in XML Schema 1.0.
  std::optional<Float> value = parse_float<Float>(text);
  if (!value) {
    // It is too small or too large for the type.
    const std::optional<Numeral> numeral = Numeral::parse(text);
    const bool is_tiny = numeral ? numeral->is_zero() || numeral->order() < 0 : contains(text.substr(1), "-");
    value = is_tiny ? 0 : std::numeric_limits<Float>::infinity() * (text.starts_with('-') ? -1 : 1);
  }
  append_bits(out, *value == 0 ? Float{0} : *value);
}

/// A duration is a number of months and a number of seconds.
void append_duration(std::string& out, std::string_view text) {
  const bool is_negative = take(text, '-');
  take(text, 'P');
  Int128 months = 0;
  Int128 seconds = 0;
  std::string_view fraction;
  for (bool in_time = false; !text.empty(); text.remove_prefix(1)) {
    in_time = take(text, 'T') || in_time;
    const Int128 count = take_number(text);
    fraction = take_fraction(text);
    const char unit = text.front();
    if (unit == 'Y') months += count * 12;
    if (unit == 'M' && !in_time) months += count;
    if (unit == 'D') seconds += count * seconds_per_day;
    if (unit == 'H') seconds += count * 3600;
    if (unit == 'M' && in_time) seconds += count * 60;
    if (unit == 'S') seconds += count;
  }
  if (is_negative && (months != 0 || seconds != 0 || !fraction.empty())) out += '-';
  append_bits(out, months);
  append_bits(out, seconds);
  out += fraction;
}

/// Consumes the fields of a date that the type has. Returns the number of the day.
Int128 take_day(std::string_view& text, Primitive primitive) {
  using enum Primitive;
  constexpr int leap_year = 2000;
  constexpr std::int64_t days_in_400_years = 146'097;
  const auto take_field = [&] {
    take_while(text, [](char c) { return c == '-'; });
    return take_number(text);
  };
  const bool is_whole = primitive == date_time || primitive == date;
  Int128 year = leap_year;
  Date day;
  if (is_whole || primitive == g_year_month || primitive == g_year)
    year = text.starts_with('-') ? -take_field() : take_field();
  if (is_whole || primitive == g_year_month || primitive == g_month_day || primitive == g_month)
    day.month = static_cast<std::uint8_t>(take_field());
  if (is_whole || primitive == g_month_day || primitive == g_day)
    day.day = static_cast<std::uint8_t>(take_field());
  if (primitive == g_month) take(text, "--");  // The first edition of XML Schema wrote --01--.
  day.year = static_cast<std::int32_t>(year % 400);
  return year / 400 * days_in_400_years + day_number(day);
}

/// A date or a time is the second at which it starts, in UTC if it has a zone.
void append_moment(std::string& out, Primitive primitive, std::string_view text) {
  const auto take_minutes = [&] {
    const Int128 hours = take_number(text);
    take(text, ':');
    return hours * 60 + take_number(text);
  };
  Int128 second = take_day(text, primitive) * seconds_per_day;
  std::string_view fraction;
  if (primitive == Primitive::time || take(text, 'T')) {
    Int128 minutes = take_minutes();
    if (primitive == Primitive::time && minutes == Int128{24} * 60) minutes = 0;
    take(text, ':');
    second += minutes * 60 + take_number(text);
    fraction = take_fraction(text);
  }
  out += text.empty() ? 'L' : 'Z';
  if (take(text, '+')) second -= take_minutes() * 60;
  if (take(text, '-')) second += take_minutes() * 60;
  append_bits(out, second);
  out += fraction;
}

}  // namespace

void append_key(std::string& out, Primitive primitive, std::string_view text) {
  out += static_cast<char>(primitive);
  switch (primitive) {
    case Primitive::boolean: out += text == "true" || text == "1" ? '1' : '0'; break;
    case Primitive::decimal: append_decimal(out, text); break;
    case Primitive::single_float: append_float<float>(out, text); break;
    case Primitive::double_float: append_float<double>(out, text); break;
    case Primitive::hex_binary: append_decoded(out, text, BinaryEncoding::hex); break;
    case Primitive::base64_binary: append_decoded(out, text, BinaryEncoding::base64); break;
    case Primitive::duration: append_duration(out, text); break;
    case Primitive::date_time:
    case Primitive::date:
    case Primitive::time:
    case Primitive::g_year_month:
    case Primitive::g_year:
    case Primitive::g_month_day:
    case Primitive::g_month:
    case Primitive::g_day: append_moment(out, primitive, text); break;
    default: out += text;
  }
}

void append_name_key(std::string& out, Primitive primitive, std::string_view uri,
                     std::string_view local_name) {
  out += static_cast<char>(primitive);
  out.append(local_name).append(" ").append(uri);
}

void end_part(std::string& out, std::size_t start) { append_bits(out, out.size() - start); }

}  // namespace sqlxml::validation
