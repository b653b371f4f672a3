#pragma once

#include <chrono>
#include <cstdint>
#include <cstdlib>

#include "base/internal/decimal.hpp"
#include "sqlxml/base/scalars.hpp"

// Range checks and day arithmetic for dates and times, in the proleptic Gregorian calendar.
namespace sqlxml {

inline constexpr std::int64_t seconds_per_day = 86'400;
inline constexpr std::uint64_t picoseconds_per_second = 1'000'000'000'000;
inline constexpr std::uint64_t picoseconds_per_millisecond = 1'000'000'000;
inline constexpr int max_zone_minutes = 14 * 60;
inline constexpr Zone utc_zone{.form = Zone::Form::utc};

constexpr Zone zone_at(int minutes_east) {
  return {Zone::Form::offset, static_cast<std::int16_t>(minutes_east)};
}
constexpr bool has_zone(const Time& time) { return time.zone.form != Zone::Form::none; }

constexpr std::chrono::year_month_day to_chrono(const Date& date) {
  return {std::chrono::year(date.year), std::chrono::month(date.month), std::chrono::day(date.day)};
}

/// Whether the date exists and is within SQL's years, 1 to 9999.
constexpr bool is_sql_date(const Date& date) {
  return date.year >= 1 && date.year <= 9999 && to_chrono(date).ok();
}

constexpr bool is_valid(const Zone& zone) {
  return zone.minutes_east >= -max_zone_minutes && zone.minutes_east <= max_zone_minutes;
}

/// Rejects 24:00:00 and leap seconds, as ISO 9075-14 clause 9.8 allows.
constexpr bool is_valid(const Time& time) {
  return time.hour < 24 && time.minute < 60 && time.second < 60 &&
         time.picoseconds < picoseconds_per_second && is_valid(time.zone);
}

/// Days since 1970-01-01.
constexpr std::int64_t day_number(const Date& date) {
  return std::chrono::sys_days(to_chrono(date)).time_since_epoch().count();
}

constexpr Date date_of_day(std::int64_t day) {
  // The calendar repeats every 400 years, and std::chrono's years end at 32767.
  constexpr std::int64_t days_per_cycle = 146'097;
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day % days_per_cycle))};
  return {static_cast<int>(date.year()) + static_cast<int>(day / days_per_cycle * 400),
          static_cast<std::uint8_t>(static_cast<unsigned>(date.month())),
          static_cast<std::uint8_t>(static_cast<unsigned>(date.day()))};
}

inline constexpr std::int64_t first_sql_day = day_number({1, 1, 1});
inline constexpr std::int64_t last_sql_day = day_number({9999, 12, 31});

constexpr std::int64_t second_of_day(const Time& time) {
  return (time.hour * 60 + time.minute) * 60 + time.second;
}

constexpr Time time_of_second(std::int64_t second) {
  return {.hour = static_cast<std::uint8_t>(second / 3600),
          .minute = static_cast<std::uint8_t>(second / 60 % 60),
          .second = static_cast<std::uint8_t>(second % 60)};
}

struct DayAndSecond {
  std::int64_t day;
  std::int64_t second;
};

/// Moves whole days from `second`, which may be negative, into `day`, so that the second is within its day.
constexpr DayAndSecond carry_days(std::int64_t day, std::int64_t second) {
  const std::int64_t in_day = (second % seconds_per_day + seconds_per_day) % seconds_per_day;
  return {day + (second - in_day) / seconds_per_day, in_day};
}

/// The value in picoseconds of the last digit of a fraction that has `digits` digits.
constexpr std::uint64_t fraction_unit(int digits) { return power_of_ten(Time::max_fraction_digits - digits); }

/// How many fraction digits it takes to write `picoseconds` exactly, but no fewer than `at_least`.
constexpr int fraction_digits_for(std::uint64_t picoseconds, int at_least = 0) {
  int digits = at_least < Time::max_fraction_digits ? at_least : Time::max_fraction_digits;
  while (picoseconds != 0 && picoseconds % fraction_unit(digits) != 0) ++digits;
  return digits;
}

}  // namespace sqlxml
