#pragma once

#include <algorithm>
#include <optional>

#include "base/internal/calendar.hpp"

// The values that Microsoft's formats have in common.
namespace sqlxml {

/// SQL Server's datetime: days since 1900, and 300ths of a second since midnight.
struct DatetimeTicks {
  static constexpr std::int64_t epoch_day = day_number({1900, 1, 1});
  static constexpr std::int64_t first_day = day_number({1753, 1, 1}) - epoch_day;
  static constexpr std::int64_t per_second = 300;

  std::int64_t day = 0;
  std::int64_t tick = 0;

  /// The time of day rounded to the nearest millisecond, as SQL Server shows it: .000, .003, .007.
  constexpr std::int64_t millisecond() const { return (tick * 10 + 1) / 3; }

  /// Converts `moment`, which must be valid, ignoring its zone. Returns nullopt if it is before 1753, or
  /// would not convert back to the same time.
  static constexpr std::optional<DatetimeTicks> of(const Timestamp& moment) {
    const auto fraction = static_cast<std::int64_t>(moment.time.picoseconds / picoseconds_per_millisecond);
    const std::int64_t millisecond = second_of_day(moment.time) * 1000 + fraction;
    const DatetimeTicks ticks{day_number(moment.date) - epoch_day, (millisecond * 3 + 5) / 10};
    const bool is_exact =
        moment.time.picoseconds % picoseconds_per_millisecond == 0 && ticks.millisecond() == millisecond;
    return is_exact && ticks.day >= first_day ? std::optional(ticks) : std::nullopt;
  }

  /// Returns nullopt if the day is outside SQL's years, or the tick is outside the day.
  constexpr std::optional<Timestamp> moment() const {
    if (epoch_day + day < first_sql_day || epoch_day + day > last_sql_day) return std::nullopt;
    if (tick < 0 || tick >= seconds_per_day * per_second) return std::nullopt;
    Time time = time_of_second(millisecond() / 1000);
    time.picoseconds = static_cast<std::uint64_t>(millisecond() % 1000) * picoseconds_per_millisecond;
    time.fraction_digits = 3;
    return Timestamp{date_of_day(epoch_day + day), time};
  }
};

inline constexpr int money_precision = 19;
inline constexpr int money_scale = 4;

constexpr Decimal money_of(std::int64_t ten_thousandths) {
  return make_decimal(ten_thousandths < 0, magnitude_of(ten_thousandths), money_scale, money_precision);
}

/// Converts a UUID between the byte order of its text and that of a Microsoft GUID, in which the first three
/// groups are little-endian. The conversion is the same in both directions.
inline Uuid swap_guid_order(Uuid uuid) {
  auto* bytes = uuid.bytes.data();
  std::reverse(bytes, bytes + 4);
  std::reverse(bytes + 4, bytes + 6);
  std::reverse(bytes + 6, bytes + 8);
  return uuid;
}

}  // namespace sqlxml
