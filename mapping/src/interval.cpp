#include "mapping/internal/interval.hpp"

#include <array>
#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

struct FieldFacts {
  char letter;
  std::uint64_t unit;  ///< In months or in seconds.
  char separator;      ///< Before it in an SQL literal.
};

constexpr auto interval_fields = std::to_array<FieldFacts>(
    {{'Y', 12, ' '}, {'M', 1, '-'}, {'D', 86'400, ' '}, {'H', 3600, ' '}, {'M', 60, ':'}, {'S', 1, ':'}});

constexpr std::size_t index_of(IntervalField field) { return static_cast<std::size_t>(field); }
constexpr std::size_t day_index = index_of(IntervalField::day);
constexpr std::size_t hour_index = index_of(IntervalField::hour);
constexpr std::size_t second_index = index_of(IntervalField::second);

struct Magnitude {
  bool negative;
  std::uint64_t months;
  std::uint64_t seconds;
  std::uint64_t picoseconds;
};

Magnitude split_sign(const Interval& interval) {
  const Int128 signed_time = Int128{interval.seconds} * picoseconds_per_second + interval.picoseconds;
  const auto time = static_cast<Uint128>(signed_time < 0 ? -signed_time : signed_time);
  return {interval.months < 0 || signed_time < 0, magnitude_of(interval.months),
          static_cast<std::uint64_t>(time / picoseconds_per_second),
          static_cast<std::uint64_t>(time % picoseconds_per_second)};
}

/// Reads the fields from `first` up to `end` that are there, in order, and says whether there were any.
bool take_fields(std::string_view& text, std::size_t first, std::size_t end, Int128& total,
                 std::uint64_t& fraction) {
  bool has_any = false;
  for (std::size_t field = first; field < end; ++field) {
    std::string_view rest = text;
    const std::optional<std::uint64_t> count = parse_integer<std::uint64_t>(take_digits(rest));
    const bool has_fraction = field == second_index && take(rest, '.');
    const std::optional<std::uint64_t> picoseconds = has_fraction ? parse_fraction(take_digits(rest)) : 0;
    if (!count || !picoseconds || !take(rest, interval_fields[field].letter)) continue;
    total += Int128{*count} * interval_fields[field].unit;
    fraction = *picoseconds;
    text = rest;
    has_any = true;
  }
  return has_any;
}

}  // namespace

bool interval_fits(const Interval& interval, const IntervalType& type) {
  const Magnitude size = split_sign(interval);
  if (is_year_month(type) ? size.seconds != 0 : size.months != 0) return false;
  const std::uint64_t count = is_year_month(type) ? size.months : size.seconds;
  return count % interval_fields[index_of(type.last)].unit == 0 &&
         count / interval_fields[index_of(type.first)].unit < power_of_ten(type.leading_digits) &&
         size.picoseconds % fraction_unit(type.fraction_digits) == 0;
}

char* write_interval(char* out, const Interval& interval, const IntervalType& type) {
  const Magnitude size = split_sign(interval);
  std::uint64_t count = is_year_month(type) ? size.months : size.seconds;
  out = copy_text(out, size.negative ? "-P" : "P");
  const std::size_t first = index_of(type.first);
  for (std::size_t field = first; field <= index_of(type.last); ++field) {
    if (field == std::max(first, hour_index)) *out++ = 'T';
    out = write_padded(out, count / interval_fields[field].unit, field == first ? type.leading_digits : 2);
    count %= interval_fields[field].unit;
    if (field == second_index) out = write_fraction(out, size.picoseconds, type.fraction_digits);
    *out++ = interval_fields[field].letter;
  }
  return out;
}

char* write_lexical(char* out, const Interval& interval) {
  Magnitude size = split_sign(interval);
  if (size.months == 0 && size.seconds == 0 && size.picoseconds == 0) return copy_text(out, "PT0S");
  out = copy_text(out, size.negative ? "-P" : "P");
  for (std::size_t field = 0; field <= second_index; ++field) {
    std::uint64_t& left = field < day_index ? size.months : size.seconds;
    if (field == hour_index && (left != 0 || size.picoseconds != 0)) *out++ = 'T';
    const std::uint64_t count = left / interval_fields[field].unit;
    const std::uint64_t fraction = field == second_index ? size.picoseconds : 0;
    left %= interval_fields[field].unit;
    if (count == 0 && fraction == 0) continue;
    out = write_fraction(write_lexical(out, count), fraction, fraction_digits_for(fraction));
    *out++ = interval_fields[field].letter;
  }
  return out;
}

std::optional<Interval> parse_duration(std::string_view text) {
  const std::int64_t sign = take(text, '-') ? -1 : 1;
  if (!take(text, 'P') || text.empty()) return std::nullopt;
  Int128 months = 0;
  Int128 seconds = 0;
  std::uint64_t fraction = 0;
  take_fields(text, 0, day_index, months, fraction);
  take_fields(text, day_index, hour_index, seconds, fraction);
  if (take(text, 'T') && !take_fields(text, hour_index, interval_fields.size(), seconds, fraction))
    return std::nullopt;
  if (!text.empty() || std::max(months, seconds) > std::numeric_limits<std::int64_t>::max())
    return std::nullopt;
  return Interval{sign * static_cast<std::int64_t>(months), sign * static_cast<std::int64_t>(seconds),
                  sign * static_cast<std::int64_t>(fraction)};
}

std::optional<Interval> parse_sql_interval(std::string_view text, const IntervalType& type) {
  text = trim(text);
  const std::int64_t sign = !take(text, '+') && take(text, '-') ? -1 : 1;
  Int128 total = 0;
  for (std::size_t field = index_of(type.first); field <= index_of(type.last); ++field) {
    if (field > index_of(type.first) && !take(text, interval_fields[field].separator)) return std::nullopt;
    const std::optional<std::uint64_t> count = parse_integer<std::uint64_t>(take_digits(text));
    if (!count) return std::nullopt;
    total += Int128{*count} * interval_fields[field].unit;
  }
  const std::optional<std::uint64_t> fraction =
      type.last == IntervalField::second && take(text, '.') ? parse_fraction(take_digits(text)) : 0;
  if (!fraction || !text.empty() || total > std::numeric_limits<std::int64_t>::max()) return std::nullopt;
  const std::int64_t count = sign * static_cast<std::int64_t>(total);
  return is_year_month(type) ? Interval{.months = count}
                             : Interval{0, count, sign * static_cast<std::int64_t>(*fraction)};
}

}  // namespace sqlxml
