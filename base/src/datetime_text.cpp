#include "base/internal/datetime_text.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t date_text_size = 10;

bool take_two_digits(std::string_view& text, std::uint8_t& number) {
  if (text.size() < 2 || !is_digit(text[0]) || !is_digit(text[1])) return false;
  number = static_cast<std::uint8_t>((text[0] - '0') * 10 + (text[1] - '0'));
  text.remove_prefix(2);
  return true;
}

std::optional<Zone> parse_zone(std::string_view text, DateTimeSyntax syntax) {
  if (text.empty()) return Zone{};
  const bool is_sql = syntax == DateTimeSyntax::sql;
  if (is_sql) take(text, ' ');
  if (text == "Z" || (is_sql && text == "z")) return utc_zone;
  const bool is_west = take(text, '-');
  std::uint8_t hours = 0;
  std::uint8_t minutes = 0;
  if (!(is_west || take(text, '+')) || !take_two_digits(text, hours)) return std::nullopt;
  if (!is_sql || !text.empty()) {
    const bool has_minutes = (take(text, ':') || is_sql) && take_two_digits(text, minutes);
    if (!has_minutes || minutes > 59 || !text.empty()) return std::nullopt;
  }
  return zone_at((is_west ? -1 : 1) * (hours * 60 + minutes));
}

}  // namespace

char* write_lexical(char* out, const Date& date) {
  if (date.year < 0) *out++ = '-';
  const std::uint64_t year = magnitude_of(date.year);
  out = year <= 9999 ? write_padded(out, year, 4) : write_lexical(out, year);
  *out++ = '-';
  out = write_two_digits(out, date.month);
  *out++ = '-';
  return write_two_digits(out, date.day);
}

char* write_lexical(char* out, const Zone& zone) {
  if (zone.form == Zone::Form::utc) *out++ = 'Z';
  if (zone.form != Zone::Form::offset) return out;
  const std::uint64_t minutes = magnitude_of(zone.minutes_east);
  *out++ = zone.minutes_east < 0 ? '-' : '+';
  out = write_two_digits(out, minutes / 60);
  *out++ = ':';
  return write_two_digits(out, minutes % 60);
}

char* write_lexical(char* out, const Time& time) {
  out = write_two_digits(out, time.hour);
  *out++ = ':';
  out = write_two_digits(out, time.minute);
  *out++ = ':';
  out = write_two_digits(out, time.second);
  out = write_fraction(out, time.picoseconds, fraction_digits_for(time.picoseconds, time.fraction_digits));
  return write_lexical(out, time.zone);
}

char* write_lexical(char* out, const Timestamp& timestamp) {
  out = write_lexical(out, timestamp.date);
  *out++ = 'T';
  return write_lexical(out, timestamp.time);
}

char* write_fraction(char* out, std::uint64_t picoseconds, int digits) {
  if (digits == 0) return out;
  *out++ = '.';
  constexpr int spread_size = 8;
  if (digits <= spread_size) {
    store_little_endian(
        out, spread_digits(picoseconds / fraction_unit(spread_size) % eight_digits) + in_each_byte('0'));
    return out + digits;
  }
  return write_padded(out, picoseconds / fraction_unit(digits), digits);
}

std::optional<Date> parse_date(std::string_view text) {
  if (text.size() != date_text_size || text[4] != '-' || text[7] != '-') return std::nullopt;
  // Gather the eight digits into one word, check that each is 0 to 9, and combine them in pairs.
  const std::uint64_t digits = (load_little_endian<std::uint32_t>(text.data()) |
                                std::uint64_t{load_little_endian<std::uint16_t>(&text[5])} << 32U |
                                std::uint64_t{load_little_endian<std::uint16_t>(&text[8])} << 48U) ^
                               in_each_byte('0');
  if (((digits | (digits + in_each_byte(0x80 - 10))) & in_each_byte(0x80)) != 0) return std::nullopt;
  const std::uint64_t pairs = digits * 10 + (digits >> 8U);
  const auto pair = [&](unsigned place) { return static_cast<std::uint8_t>(pairs >> (16 * place)); };
  return Date{pair(0) * 100 + pair(1), pair(2), pair(3)};
}

std::optional<Time> parse_time(std::string_view text, DateTimeSyntax syntax) {
  Time time;
  if (!take_two_digits(text, time.hour) || !take(text, ':') || !take_two_digits(text, time.minute)) {
    return std::nullopt;
  }
  const bool has_seconds = take(text, ':');
  if (has_seconds && !take_two_digits(text, time.second)) return std::nullopt;
  if (!has_seconds && syntax == DateTimeSyntax::xsd) return std::nullopt;
  if (has_seconds && take(text, '.')) {
    const std::string_view digits = take_digits(text);
    const std::optional<std::uint64_t> picoseconds = parse_fraction(digits);
    if (!picoseconds) return std::nullopt;
    time.picoseconds = *picoseconds;
    time.fraction_digits = static_cast<std::uint8_t>(digits.substr(0, Time::max_fraction_digits).size());
  }
  const std::optional<Zone> zone = parse_zone(text, syntax);
  if (!zone) return std::nullopt;
  time.zone = *zone;
  return time;
}

std::optional<Timestamp> parse_timestamp(std::string_view text, DateTimeSyntax syntax) {
  const std::optional<Date> date = parse_date(text.substr(0, date_text_size));
  if (!date) return std::nullopt;
  text.remove_prefix(date_text_size);
  const bool is_sql = syntax == DateTimeSyntax::sql;
  if (is_sql && text.empty()) return Timestamp{.date = *date};
  if (!take(text, 'T') && !(is_sql && take(text, ' '))) return std::nullopt;
  const std::optional<Time> time = parse_time(text, syntax);
  return time ? std::optional(Timestamp{*date, *time}) : std::nullopt;
}

std::optional<std::uint64_t> parse_fraction(std::string_view digits) {
  const std::string_view kept = digits.substr(0, Time::max_fraction_digits);
  if (kept.empty() || digits.find_first_not_of('0', kept.size()) != std::string_view::npos)
    return std::nullopt;
  std::uint64_t fraction = 0;
  for (const char c : kept) fraction = fraction * 10 + static_cast<unsigned>(c - '0');
  return fraction * fraction_unit(static_cast<int>(kept.size()));
}

}  // namespace sqlxml
