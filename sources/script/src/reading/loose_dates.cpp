#include "sources/script/src/reading/loose_dates.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml::script {
namespace {

/// The value of a field that could not be read. `Fields::result` refuses any negative field.
constexpr int missing_field = -1;

constexpr std::array<std::string_view, 12> month_names{"JANUARY",   "FEBRUARY", "MARCH",    "APRIL",
                                                       "MAY",       "JUNE",     "JULY",     "AUGUST",
                                                       "SEPTEMBER", "OCTOBER",  "NOVEMBER", "DECEMBER"};

std::string_view take_letters(std::string_view& text) {
  return take_while(text, [](char c) { return is_letter(c); });
}

void skip_punctuation(std::string_view& text) {
  take_while(text, [](char c) { return !is_letter(c) && !is_digit(c); });
}

/// Takes a number of up to `max_digits` digits. Returns `missing_field` if there is no digit.
int take_number(std::string_view& text, std::size_t max_digits) {
  std::string_view start = text.substr(0, max_digits);
  const std::string_view digits = take_digits(start);
  text.remove_prefix(digits.size());
  return parse_integer<int>(digits).value_or(missing_field);
}

/// Takes a month's name or its abbreviation, and returns its number. Returns `missing_field` for any other
/// word.
int take_month_name(std::string_view& text) {
  const std::string word = to_upper(take_letters(text));
  const auto* found = std::ranges::find_if(
      month_names, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
  return found == month_names.end() ? missing_field : static_cast<int>(found - month_names.begin()) + 1;
}

int with_century(int year) { return year + (year < 50 ? 2000 : 1900); }

/// The fields of a timestamp while it is parsed.
struct Fields {
  int year = 1900;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  Time rest{};  ///< The fraction and the zone.

  bool take_fraction(std::string_view& text) {
    const std::optional<std::uint64_t> picoseconds = parse_fraction(take_digits(text));
    rest.picoseconds = picoseconds.value_or(0);
    return picoseconds.has_value();
  }

  bool take_meridian(std::string_view& text) {
    const std::string word = to_upper(text.substr(0, 2));
    if ((word != "AM" && word != "PM") || hour > 12) return false;
    hour = hour % 12 + (word == "PM" ? 12 : 0);
    text.remove_prefix(2);
    return true;
  }

  bool take_zone(std::string_view& text) {
    if (text == "Z" || equal_ignoring_case(text, "UTC") || equal_ignoring_case(text, "GMT")) {
      rest.zone = zone_at(0);
      text = {};
      return true;
    }
    const bool is_west = take(text, '-');
    if (!is_west && !take(text, '+')) return false;
    const int hours = take_number(text, 2);
    take(text, ':');
    rest.zone = zone_at((is_west ? -1 : 1) * (hours * 60 + std::max(0, take_number(text, 2))));
    return hours >= 0;
  }

  std::optional<Timestamp> result() const {
    if (std::min({year, month, day, hour, minute, second}) < 0 ||
        std::max({month, day, hour, minute, second}) > 99)
      return std::nullopt;
    Timestamp moment{{year, static_cast<std::uint8_t>(month), static_cast<std::uint8_t>(day)}, rest};
    moment.time.hour = static_cast<std::uint8_t>(hour);
    moment.time.minute = static_cast<std::uint8_t>(minute);
    moment.time.second = static_cast<std::uint8_t>(second);
    return is_sql_date(moment.date) && is_valid(moment.time) ? std::optional(moment) : std::nullopt;
  }
};

bool take_date(std::string_view& text, DateOrder order, Fields& fields) {
  std::string_view start = text;
  if (const std::size_t digits = take_digits(start).size(); digits == 8 || digits == 14) {
    fields.year = take_number(text, 4);
    fields.month = take_number(text, 2);
    fields.day = take_number(text, 2);
    return true;
  }
  std::array<int, 3> parts{};
  std::array<std::size_t, 3> sizes{};
  std::optional<std::size_t> named_month;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) skip_punctuation(text);
    if (!text.empty() && is_letter(text.front())) named_month = i;
    const std::size_t before = text.size();
    parts[i] = named_month == i ? take_month_name(text) : take_number(text, 4);
    sizes[i] = named_month == i ? 0 : before - text.size();
  }
  const bool is_year_first = sizes[0] == 4;
  const bool is_day_first = named_month ? *named_month == 1 : order == DateOrder::day_first;
  fields.year = parts[is_year_first ? 0 : 2];
  fields.month = parts[is_year_first || is_day_first ? 1 : 0];
  fields.day = is_year_first ? parts[2] : parts[is_day_first ? 0 : 1];
  if (!is_year_first && sizes[2] == 2) fields.year = with_century(fields.year);
  return is_year_first || sizes[2] == 2 || sizes[2] == 4;
}

/// Parses all of `text` as a time of day, with an optional AM or PM and zone.
bool read_clock(std::string_view text, Fields& fields) {
  const auto take_separator = [&] {
    return take(text, ':') || take(text, '.') || (!text.empty() && is_digit(text.front()));
  };
  fields.hour = take_number(text, 2);
  if (take_separator()) fields.minute = take_number(text, 2);
  if (take_separator()) fields.second = take_number(text, 2);
  if ((take(text, '.') || take(text, ',')) && !fields.take_fraction(text)) return false;
  text = trim_left(text);
  fields.take_meridian(text);
  text = trim_left(text);
  return text.empty() || (fields.take_zone(text) && text.empty());
}

enum class Element {
  year,
  short_year,
  century_year,
  month,
  month_name,
  day,
  hour,
  minute,
  second,
  fraction,
  meridian,
  zone,
  other
};

struct FormatElement {
  std::string_view pattern;
  Element element;
};

// The first match is taken, so a pattern must come before any that is a prefix of it.
constexpr auto format_elements = std::to_array<FormatElement>({
    {"YYYY", Element::year},      {"SYYYY", Element::year},      {"RRRR", Element::year},
    {"RR", Element::short_year},  {"YY", Element::century_year}, {"MONTH", Element::month_name},
    {"MON", Element::month_name}, {"MM", Element::month},        {"DD", Element::day},
    {"HH24", Element::hour},      {"HH12", Element::hour},       {"HH", Element::hour},
    {"MI", Element::minute},      {"SS", Element::second},       {"XFF", Element::fraction},
    {"FF", Element::fraction},    {"US", Element::fraction},     {"MS", Element::fraction},
    {"AM", Element::meridian},    {"PM", Element::meridian},     {"TZH:TZM", Element::zone},
    {"TZH", Element::zone},       {"TZR", Element::zone},        {"OF", Element::zone},
    {"FX", Element::other},       {"FM", Element::other},
});

/// Puts a format in upper case, and translates the % codes of STR_TO_DATE to the patterns of TO_DATE.
std::string as_to_date_format(std::string_view format) {
  constexpr std::string_view letters = "YymcMbdeHkhIisSfpT";
  constexpr std::array<std::string_view, letters.size()> patterns{
      "YYYY", "RR", "MM", "MM", "MON", "MON", "DD", "DD", "HH",
      "HH",   "HH", "HH", "MI", "SS",  "SS",  "FF", "AM", "HH:MI:SS"};
  std::string translated;
  for (std::size_t i = 0; i < format.size(); ++i) {
    const std::size_t known =
        format[i] == '%' && i + 1 < format.size() ? letters.find(format[i + 1]) : std::string_view::npos;
    translated +=
        known == std::string_view::npos ? std::string(1, to_upper(format[i])) : std::string(patterns[known]);
    if (known != std::string_view::npos) ++i;
  }
  return translated;
}

bool take_element(Element element, std::string_view& text, Fields& fields) {
  if (element == Element::zone) {
    text = trim_left(text);
    return fields.take_zone(text);
  }
  if (element != Element::other) skip_punctuation(text);
  std::string_view ahead = text;
  const bool has_long_year = take_digits(ahead).size() == 4;
  switch (element) {
    case Element::year: fields.year = take_number(text, 4); break;
    case Element::short_year:
      fields.year = has_long_year ? take_number(text, 4) : with_century(take_number(text, 2));
      break;
    case Element::century_year:
      fields.year = has_long_year ? take_number(text, 4) : 2000 + take_number(text, 2);
      break;
    case Element::month:
    case Element::month_name:
      fields.month = !text.empty() && is_letter(text.front()) ? take_month_name(text) : take_number(text, 2);
      break;
    case Element::day: fields.day = take_number(text, 2); break;
    case Element::hour: fields.hour = take_number(text, 2); break;
    case Element::minute: fields.minute = take_number(text, 2); break;
    case Element::second: fields.second = take_number(text, 2); break;
    case Element::fraction: return fields.take_fraction(text);
    case Element::meridian: return fields.take_meridian(text);
    default: break;
  }
  return true;
}

}  // namespace

std::optional<Timestamp> parse_loose_timestamp(std::string_view text, DateOrder order) {
  Fields fields;
  text = trim(text);
  if (!take_date(text, order, fields)) return std::nullopt;
  if (!take(text, 'T')) take(text, '-');
  return text.empty() || read_clock(trim_left(text), fields) ? fields.result() : std::nullopt;
}

std::optional<Time> parse_loose_time(std::string_view text) {
  Fields fields;
  const std::optional<Timestamp> moment = read_clock(trim(text), fields) ? fields.result() : std::nullopt;
  return moment ? std::optional(moment->time) : std::nullopt;
}

std::optional<Timestamp> parse_formatted_timestamp(std::string_view text, std::string_view format) {
  const std::string translated = as_to_date_format(format);
  Fields fields;
  for (std::string_view rest = translated; !rest.empty() && !trim(text).empty();) {
    const auto* found = std::ranges::find_if(
        format_elements, [&](const FormatElement& e) { return rest.starts_with(e.pattern); });
    if (found != format_elements.end()) {
      rest.remove_prefix(found->pattern.size());
      if (found->element == Element::fraction) take_digits(rest);
      if (!take_element(found->element, text, fields)) return std::nullopt;
    } else {
      // Any punctuation in the format matches any in the text, but a letter must match exactly.
      if (is_letter(rest.front()) && !take(text, rest.front())) return std::nullopt;
      rest.remove_prefix(1);
    }
  }
  return trim(text).empty() ? fields.result() : std::nullopt;
}

}  // namespace sqlxml::script
