#include "binxml/src/dates.hpp"

#include "base/internal/microsoft_values.hpp"

namespace sqlxml::binxml {
namespace {

constexpr std::int64_t milliseconds_per_day = seconds_per_day * 1000;
constexpr int max_time2_digits = 7;

// The XSD tokens of version 1 pack their fields by multiplication, above a two-bit tag.
constexpr std::int64_t year_bias = 9999;
constexpr std::int64_t zone_slots = 1740;
enum class Tag : std::int64_t { time = 0, date = 1, datetime = 2 };

constexpr std::size_t time2_bytes(int digits) {
  if (digits <= 2) return 3;
  return digits <= 4 ? 4 : 5;
}

constexpr std::int64_t milliseconds_of(const Time& time) {
  return static_cast<std::int64_t>(time.picoseconds / picoseconds_per_millisecond);
}

Time time_of_millisecond(std::int64_t millisecond, Zone zone = {}) {
  Time time = time_of_second(millisecond / 1000);
  time.picoseconds = static_cast<std::uint64_t>(millisecond % 1000) * picoseconds_per_millisecond;
  time.fraction_digits = time.picoseconds == 0 ? 0 : 3;
  time.zone = zone;
  return time;
}

// Version 1.

bool keeps_text(const BinXmlOptions& options) {
  return options.version == BinXmlVersion::v2 || options.version1_dates == Version1Dates::same_text;
}

/// Whether a token of version 1, which reads back with the zone form `zone`, can hold `time`. It must keep
/// the value, and also the text if the options ask for that.
bool suits_version1(const Time& time, Zone::Form zone, const BinXmlOptions& options) {
  if (time.picoseconds % picoseconds_per_millisecond != 0 || time.zone.minutes_east != 0) return false;
  const int digits = fraction_digits_for(time.picoseconds, time.fraction_digits);
  return !keeps_text(options) || (time.zone.form == zone && digits == (time.picoseconds == 0 ? 0 : 3));
}

bool suits_packing(const Date& date) { return std::abs(date.year) <= year_bias && to_chrono(date).ok(); }

std::int64_t pack(const Date& date) {
  return date.day - 1 + 31 * (date.month - 1 + 12 * (date.year + year_bias));
}

std::int64_t pack(const Time& time) { return milliseconds_of(time) + 1000 * second_of_day(time); }

char* write_packed(char* out, Token token, Tag tag, std::int64_t fields) {
  return store_little_endian(write_token(out, token), 4 * fields + static_cast<std::int64_t>(tag));
}

char* write_sql_datetime(char* out, const Timestamp& moment) {
  const std::optional<DatetimeTicks> ticks = DatetimeTicks::of(moment);
  if (!ticks) return nullptr;
  out = store_little_endian(write_token(out, Token::sql_datetime), static_cast<std::int32_t>(ticks->day));
  return store_little_endian(out, static_cast<std::uint32_t>(ticks->tick));
}

/// Reads the packed fields and ignores the tag, as .NET does. Microsoft's own test files have wrong tags.
std::int64_t read_packed(BinaryInput& in) {
  return static_cast<std::int64_t>(in.little_endian<std::uint64_t>() >> 2U);
}

/// Accepts impossible days such as 31 February, as Microsoft's readers do.
Date unpack_date(std::int64_t fields) {
  const std::int64_t year = fields / 31 / 12 - year_bias;
  if (year > year_bias) throw Error("a date is after the year 9999");
  return {static_cast<std::int32_t>(year), static_cast<std::uint8_t>(fields / 31 % 12 + 1),
          static_cast<std::uint8_t>(fields % 31 + 1)};
}

Date checked_date(std::int64_t day) {
  if (day < first_sql_day || day > last_sql_day) throw Error("a date is outside the years 1 to 9999");
  return date_of_day(day);
}

Zone checked_zone(std::int64_t minutes_east) {
  if (std::abs(minutes_east) > max_zone_minutes) throw Error("a time zone is over 14 hours from UTC");
  return zone_at(static_cast<int>(minutes_east));
}

/// A date with an offset of zero is written with Z.
ZonedDate zoned_date(const Date& date, const Zone& zone) {
  return {date, zone.minutes_east == 0 ? utc_zone : zone};
}

Timestamp since_1900(std::int64_t days, std::int64_t milliseconds) {
  return {checked_date(DatetimeTicks::epoch_day + days + milliseconds / milliseconds_per_day),
          time_of_millisecond(milliseconds % milliseconds_per_day)};
}

// Version 2.

char* write_day2(char* out, std::int64_t day) { return store_little_endian(out, day - first_sql_day, 3); }

/// If the value has a zone, the token holds it converted to UTC. A time without a date is stored on
/// 1900-01-01, even if that conversion crosses midnight.
char* write_moment2(char* out, const Time& time, const std::optional<Date>& date) {
  const int digits = fraction_digits_for(time.picoseconds, time.fraction_digits);
  DayAndSecond utc = carry_days(date ? day_number(*date) : 0,
                                second_of_day(time) - std::int64_t{60} * time.zone.minutes_east);
  if (!date) utc.day = DatetimeTicks::epoch_day;
  if (digits > max_time2_digits || utc.day < first_sql_day || utc.day > last_sql_day) return nullptr;

  const Token plain = date ? Token::xsd_datetime2 : Token::xsd_time2;
  const Token zoned = date ? Token::xsd_datetimeoffset : Token::xsd_timeoffset;
  out = write_token(out, has_zone(time) ? zoned : plain);
  *out++ = static_cast<char>(digits);
  const std::uint64_t units = static_cast<std::uint64_t>(utc.second) * power_of_ten(digits) +
                              time.picoseconds / fraction_unit(digits);
  out = write_day2(store_little_endian(out, units, time2_bytes(digits)), utc.day);
  return has_zone(time) ? store_little_endian(out, time.zone.minutes_east) : out;
}

bool suits_version2(const Time& time, const BinXmlOptions& options) {
  return options.version == BinXmlVersion::v2 && time.zone.form != Zone::Form::utc;
}

std::int64_t read_day2(BinaryInput& in) { return first_sql_day + in.little_endian<std::int64_t>(3); }

Atom read_moment2(BinaryInput& in, Token token) {
  const int digits = in.byte();
  if (digits > max_time2_digits) throw Error("a time has more than 7 fraction digits");
  const auto units = in.little_endian<std::uint64_t>(time2_bytes(digits));
  const std::int64_t stored_day = read_day2(in);
  const bool is_zoned = token != Token::xsd_time2 && token != Token::xsd_datetime2;
  const Zone zone = is_zoned ? checked_zone(in.little_endian<std::int16_t>()) : Zone{};
  if (token == Token::xsd_dateoffset) return ZonedDate{checked_date(stored_day), zone};

  const auto stored_second = static_cast<std::int64_t>(units / power_of_ten(digits));
  const DayAndSecond local = carry_days(stored_day, stored_second + std::int64_t{60} * zone.minutes_east);
  Time time = time_of_second(local.second);
  time.fraction_digits = static_cast<std::uint8_t>(digits);
  time.picoseconds = units % power_of_ten(digits) * fraction_unit(digits);
  time.zone = zone;
  if (token == Token::xsd_time2 || token == Token::xsd_timeoffset) return time;
  return Timestamp{checked_date(local.day), time};
}

}  // namespace

char* write_date_token(char* out, const Date& date, const BinXmlOptions& options) {
  if (!keeps_text(options)) return write_date_token(out, ZonedDate{date, utc_zone}, options);
  if (options.version == BinXmlVersion::v1 || !suits_packing(date) || date.year < 1) return nullptr;
  return write_day2(write_token(out, Token::xsd_date2), day_number(date));
}

char* write_date_token(char* out, const ZonedDate& date, const BinXmlOptions& options) {
  const Zone& zone = date.zone;
  if (zone.form == Zone::Form::none) return write_date_token(out, date.date, options);
  const bool would_read_as_z = zone.form == Zone::Form::offset && zone.minutes_east == 0;
  if (!suits_packing(date.date) || !is_valid(zone) || (would_read_as_z && keeps_text(options)))
    return nullptr;
  return write_packed(out, Token::xsd_date, Tag::date,
                      max_zone_minutes - zone.minutes_east + zone_slots * pack(date.date));
}

char* write_date_token(char* out, const Time& time, const BinXmlOptions& options) {
  if (!is_valid(time)) return nullptr;
  if (suits_version2(time, options)) return write_moment2(out, time, std::nullopt);
  const bool suits = time.zone.form != Zone::Form::offset && suits_version1(time, Zone::Form::utc, options);
  return suits ? write_packed(out, Token::xsd_time, Tag::time, pack(time)) : nullptr;
}

char* write_date_token(char* out, const Timestamp& moment, const BinXmlOptions& options) {
  const Time& time = moment.time;
  if (!is_valid(time) || !suits_packing(moment.date)) return nullptr;
  if (suits_version2(time, options))
    return moment.date.year < 1 ? nullptr : write_moment2(out, time, moment.date);
  if (!has_zone(time))
    return suits_version1(time, Zone::Form::none, options) ? write_sql_datetime(out, moment) : nullptr;
  if (!suits_version1(time, Zone::Form::utc, options)) return nullptr;
  return write_packed(out, Token::xsd_datetime, Tag::datetime,
                      pack(time) + milliseconds_per_day * pack(moment.date));
}

Atom read_date_token(BinaryInput& in, Token token, BinXmlVersion version) {
  switch (token) {
    case Token::sql_datetime: {
      const auto days = in.little_endian<std::int32_t>();
      return since_1900(days, DatetimeTicks{.tick = in.little_endian<std::uint32_t>()}.millisecond());
    }
    case Token::sql_smalldatetime: {
      const auto days = in.little_endian<std::uint16_t>();
      return since_1900(days, std::int64_t{60'000} * in.little_endian<std::uint16_t>());
    }
    case Token::xsd_time: {
      const std::int64_t fields = read_packed(in);
      if (fields >= milliseconds_per_day) throw Error("a time is past the end of the day");
      return time_of_millisecond(fields, utc_zone);
    }
    case Token::xsd_datetime: {
      const std::int64_t fields = read_packed(in);
      return Timestamp{unpack_date(fields / milliseconds_per_day),
                       time_of_millisecond(fields % milliseconds_per_day, utc_zone)};
    }
    case Token::xsd_date: {
      const std::int64_t fields = read_packed(in);
      return zoned_date(unpack_date(fields / zone_slots),
                        checked_zone(max_zone_minutes - fields % zone_slots));
    }
    default: break;
  }
  const auto code = static_cast<unsigned>(token);
  if (token < Token::xsd_timeoffset || token > Token::xsd_date2)
    throw Error(fmt::format("0x{:02X} is not a token", code));
  if (version == BinXmlVersion::v1) throw Error(fmt::format("the token 0x{:02X} needs version 2", code));
  return token == Token::xsd_date2 ? Atom(checked_date(read_day2(in))) : read_moment2(in, token);
}

}  // namespace sqlxml::binxml
