#include "nbfx/src/ticks.hpp"

#include <charconv>
#include <ctime>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::nbfx {
namespace {

constexpr int tick_digits = 7;
constexpr std::uint64_t ticks_per_second = power_of_ten(tick_digits);
constexpr std::uint64_t picoseconds_per_tick = fraction_unit(tick_digits);
constexpr std::uint64_t ticks_per_minute = 60 * ticks_per_second;
constexpr std::uint64_t ticks_per_hour = 60 * ticks_per_minute;
constexpr std::uint64_t ticks_per_day = 24 * ticks_per_hour;

/// The top two bits of a DateTime are its kind. Kinds 2 and 3 are local times.
constexpr unsigned kind_shift = 62;
constexpr std::uint64_t unspecified_kind = 0;
constexpr std::uint64_t utc_kind = 1;

/// The offset of this machine's zone at the given time, or 0 if applying it would leave the years 1 to 9999.
int local_minutes_east(const DayAndSecond& utc) {
  const std::time_t instant = utc.day * seconds_per_day + utc.second;
  std::tm local{};
  if (::localtime_r(&instant, &local) == nullptr) return 0;
  const int minutes = static_cast<int>(local.tm_gmtoff / 60);
  const std::int64_t day = carry_days(utc.day, utc.second + std::int64_t{60} * minutes).day;
  return day >= first_sql_day && day <= last_sql_day && is_valid(zone_at(minutes)) ? minutes : 0;
}

/// If `text` starts with digits followed by `unit`, consumes both and returns the number. Otherwise returns
/// 0.
Uint128 take_count(std::string_view& text, char unit) {
  std::string_view rest = text;
  const std::string_view digits = take_digits(rest);
  if (!take(rest, unit)) return 0;
  text = rest;
  std::uint64_t count = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return count;
}

}  // namespace

Timestamp decode_date_time(std::uint64_t bits) {
  const std::uint64_t kind = bits >> kind_shift;
  const std::uint64_t ticks = bits - (kind << kind_shift);
  DayAndSecond moment = carry_days(first_sql_day, static_cast<std::int64_t>(ticks / ticks_per_second));
  if (moment.day > last_sql_day) throw Error("a DateTime is past the year 9999");
  Zone zone = kind == unspecified_kind ? Zone{} : utc_zone;
  if (kind > utc_kind) {
    zone = zone_at(local_minutes_east(moment));
    moment = carry_days(moment.day, moment.second + std::int64_t{60} * zone.minutes_east);
  }
  Time time = time_of_second(moment.second);
  time.zone = zone;
  time.picoseconds = ticks % ticks_per_second * picoseconds_per_tick;
  return {date_of_day(moment.day), time};
}

std::optional<std::uint64_t> encode_date_time(const Timestamp& timestamp) {
  const auto& [date, time] = timestamp;
  const bool fits = is_sql_date(date) && is_valid(time) && time.zone.form != Zone::Form::offset &&
                    time.picoseconds % picoseconds_per_tick == 0 &&
                    time.fraction_digits <= fraction_digits_for(time.picoseconds);
  if (!fits) return std::nullopt;
  const auto seconds =
      static_cast<std::uint64_t>((day_number(date) - first_sql_day) * seconds_per_day + second_of_day(time));
  const std::uint64_t kind = has_zone(time) ? utc_kind : unspecified_kind;
  return kind << kind_shift | (seconds * ticks_per_second + time.picoseconds / picoseconds_per_tick);
}

std::string decode_time_span(std::int64_t ticks) {
  if (ticks == 0) return "PT0S";
  std::string text = ticks < 0 ? "-P" : "P";
  std::uint64_t rest = magnitude_of(ticks);
  const auto take_out = [&](std::uint64_t unit_ticks, char unit) {
    if (rest >= unit_ticks) text += fmt::format("{}{}", rest / unit_ticks, unit);
    rest %= unit_ticks;
  };
  take_out(ticks_per_day, 'D');
  if (rest != 0) text += 'T';
  take_out(ticks_per_hour, 'H');
  take_out(ticks_per_minute, 'M');
  if (rest == 0) return text;
  text += fmt::format("{}.{:07}", rest / ticks_per_second, rest % ticks_per_second);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text + 'S';
}

std::optional<std::int64_t> encode_time_span(std::string_view duration) {
  std::string_view rest = duration;
  const bool negative = take(rest, '-');
  if (!take(rest, 'P') || rest.empty()) return std::nullopt;
  Uint128 sum = take_count(rest, 'D') * ticks_per_day;
  take(rest, 'T');
  sum += take_count(rest, 'H') * ticks_per_hour;
  sum += take_count(rest, 'M') * ticks_per_minute;
  sum += take_count(rest, 'S') * ticks_per_second;
  sum += take_count(rest, '.') * ticks_per_second;
  if (const int digits = static_cast<int>(rest.size()) - 1; digits > 0 && digits <= tick_digits) {
    sum += take_count(rest, 'S') * power_of_ten(tick_digits - digits);
  }
  // The parsing above is lax and may overflow, so accept the result only if it formats as the same text.
  const auto ticks = static_cast<std::int64_t>(negative ? 0 - sum : sum);
  if (!rest.empty() || decode_time_span(ticks) != duration) return std::nullopt;
  return ticks;
}

}  // namespace sqlxml::nbfx
