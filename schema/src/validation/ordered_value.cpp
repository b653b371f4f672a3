#include "schema/src/validation/ordered_value.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"

namespace sqlxml::validation {
namespace {

/// The result is at most 10^28, so that no sum overflows.
Int128 take_number(std::string_view& text) {
  const auto most = static_cast<Int128>(wide_power_of_ten(28));
  Int128 number = 0;
  for (const char digit : take_digits(text)) number = std::min(number * 10 + (digit - '0'), most);
  return number;
}

template <class Float>
Float read_float(std::string_view text) {
  if (const std::optional<Float> value = parse_float<Float>(text)) return *value;
  // It is too small or too large for the type, or its exponent is too large even for a Numeral.
  const std::optional<Numeral> numeral = Numeral::parse(text);
  const bool is_zero = text.find_first_of("123456789") > text.find_first_of("Ee");
  const bool is_tiny = is_zero || (numeral ? numeral->order() < 0 : contains(text.substr(1), "-"));
  return is_tiny ? 0 : std::numeric_limits<Float>::infinity() * (text.starts_with('-') ? -1 : 1);
}

Duration read_duration(std::string_view text) {
  const bool has_minus = take(text, '-');
  take(text, 'P');
  Duration duration;
  Int128& months = duration.months;
  Int128& seconds = duration.seconds.whole;
  for (bool in_time = false; !text.empty(); text.remove_prefix(1)) {
    in_time = take(text, 'T') || in_time;
    const Int128 count = take_number(text);
    duration.seconds.fraction = take_fraction(text);
    const char unit = text.front();
    if (unit == 'Y') months += count * 12;
    if (unit == 'M' && !in_time) months += count;
    if (unit == 'D') seconds += count * seconds_per_day;
    if (unit == 'H') seconds += count * 3600;
    if (unit == 'M' && in_time) seconds += count * 60;
    if (unit == 'S') seconds += count;
  }
  duration.is_negative = has_minus && (months != 0 || seconds != 0 || !duration.seconds.fraction.empty());
  return duration;
}

/// The number of the month and day of `day` in a year that may be too large for a Date.
Int128 day_number_in(Int128 year, Date day) {
  constexpr std::int64_t days_in_400_years = 146'097;
  day.year = static_cast<std::int32_t>(year % 400);
  return year / 400 * days_in_400_years + day_number(day);
}

/// Consumes the fields of a date that the type has. Returns the number of the day.
Int128 take_day(std::string_view& text, Primitive primitive) {
  using enum Primitive;
  constexpr int leap_year = 2000;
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
  constexpr int days_in_year_0 = 366;          // XML Schema 1.0 has no such year.
  return day_number_in(year, day) + (year < 0 ? days_in_year_0 : 0);
}

Moment read_moment_value(Primitive primitive, std::string_view text) {
  const auto take_minutes = [&] {
    const Int128 hours = take_number(text);
    take(text, ':');
    return hours * 60 + take_number(text);
  };
  Seconds seconds{.whole = take_day(text, primitive) * seconds_per_day};
  if (primitive == Primitive::time || take(text, 'T')) {
    const Int128 minutes = take_minutes();
    take(text, ':');
    seconds.whole += minutes * 60 + take_number(text);
    seconds.fraction = take_fraction(text);
  }
  const bool has_zone = !text.empty();
  if (take(text, '+')) seconds.whole -= take_minutes() * 60;
  if (take(text, '-')) seconds.whole += take_minutes() * 60;
  return {std::move(seconds), has_zone};
}

/// Compares `a` + `shift` with `b`.
std::partial_ordering compare_shifted(const Seconds& a, Int128 shift, const Seconds& b) {
  return a.whole + shift != b.whole ? a.whole + shift <=> b.whole : a.fraction <=> b.fraction;
}

/// NaN equals itself, and is neither above nor below any other value.
std::partial_ordering compare_values(double a, double b) {
  return std::isnan(a) && std::isnan(b) ? std::partial_ordering::equivalent : a <=> b;
}

/// Months differ in length, so durations have an order only if it is the same from these four starts.
std::partial_ordering compare_values(const Duration& a, const Duration& b) {
  constexpr std::array<Date, 4> starts{{{1696, 9, 1}, {1697, 2, 1}, {1903, 3, 1}, {1903, 7, 1}}};
  if (a.is_negative != b.is_negative)
    return a.is_negative ? std::partial_ordering::less : std::partial_ordering::greater;
  const auto order_from = [&](const Date& start) {
    const auto day_after = [&](Int128 months) {
      const Int128 month = Int128{start.year} * 12 + start.month - 1 + (a.is_negative ? -months : months);
      const Int128 in_year = (month % 12 + 12) % 12;
      return day_number_in((month - in_year) / 12, {.month = static_cast<std::uint8_t>(in_year + 1)});
    };
    const Int128 lead = (day_after(a.months) - day_after(b.months)) * seconds_per_day;
    return a.is_negative ? compare_shifted(b.seconds, lead, a.seconds)
                         : compare_shifted(a.seconds, lead, b.seconds);
  };
  const std::partial_ordering order = order_from(starts.front());
  const bool all_agree =
      std::ranges::all_of(starts, [&](const Date& start) { return order_from(start) == order; });
  return all_agree ? order : std::partial_ordering::unordered;
}

/// Against a moment with a zone, one without has an order only if it is the same for every zone.
std::partial_ordering compare_values(const Moment& a, const Moment& b) {
  const int margin = a.has_zone == b.has_zone ? 0 : max_zone_minutes * 60;
  const std::partial_ordering order = compare_shifted(a.since_1970, margin, b.since_1970);
  return order == compare_shifted(a.since_1970, -margin, b.since_1970) ? order
                                                                       : std::partial_ordering::unordered;
}

}  // namespace

bool has_ordered_values(Primitive primitive) {
  switch (primitive) {
    case Primitive::single_float:
    case Primitive::double_float:
    case Primitive::duration:
    case Primitive::date_time:
    case Primitive::date:
    case Primitive::time:
    case Primitive::g_year_month:
    case Primitive::g_year:
    case Primitive::g_month_day:
    case Primitive::g_month:
    case Primitive::g_day: return true;
    default: return false;
  }
}

OrderedValue read_ordered_value(Primitive primitive, std::string_view text) {
  switch (primitive) {
    case Primitive::single_float: return double{read_float<float>(text)};
    case Primitive::double_float: return read_float<double>(text);
    case Primitive::duration: return read_duration(text);
    default: return read_moment_value(primitive, text);
  }
}

std::partial_ordering compare(const OrderedValue& a, const OrderedValue& b) {
  return std::visit([&]<class Kind>(const Kind& value) { return compare_values(value, std::get<Kind>(b)); },
                    a);
}

std::string_view take_fraction(std::string_view& text) {
  const std::string_view digits = take(text, '.') ? take_digits(text) : "";
  return digits.substr(0, digits.find_last_not_of('0') + 1);
}

}  // namespace sqlxml::validation
