#include "schema/src/validation/shortcuts.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/unicode.hpp"
#include "xml/internal/characters.hpp"

namespace sqlxml::validation {
namespace {

/// All that the text of a date or a time has besides its digits.
struct MomentLayout {
  static constexpr std::array<std::string_view, 4> zones{"", "Z", "+00:00", "-00:00"};

  int fraction_digits;
  std::size_t zone;  ///< An index into `zones`.

  std::uint64_t bit() const {
    return std::uint64_t{1} << (static_cast<std::size_t>(fraction_digits) * zones.size() + zone);
  }
};

MomentLayout layout_of(const Zone& zone, int fraction_digits = 0) {
  if (zone.form == Zone::Form::offset) return {fraction_digits, zone.minutes_east < 0 ? 3U : 2U};
  return {fraction_digits, zone.form == Zone::Form::utc ? 1U : 0U};
}

MomentLayout layout_of(const Time& time) {
  return layout_of(time.zone, fraction_digits_for(time.picoseconds, time.fraction_digits));
}

/// Returns the layout of a time that has been parsed from the end of `text`, unless parsing lost part of it.
std::optional<MomentLayout> written_layout(const Time& time, std::string_view text) {
  if (!is_valid(time) || time.fraction_digits == Time::max_fraction_digits || text.ends_with("-00:00"))
    return std::nullopt;
  return layout_of(time.zone, time.fraction_digits);
}

/// Returns nullopt unless the text is a valid date or time of the years 1 to 9999.
std::optional<MomentLayout> read_moment(Primitive primitive, std::string_view text) {
  if (primitive == Primitive::date) {
    const bool is_utc = text.ends_with('Z');
    const std::optional<Date> date = parse_date(text.substr(0, text.size() - (is_utc ? 1 : 0)));
    return date && is_sql_date(*date) ? std::optional(layout_of(is_utc ? utc_zone : Zone{})) : std::nullopt;
  }
  if (primitive == Primitive::time) {
    const std::optional<Time> time = parse_time(text, DateTimeSyntax::xsd);
    return time ? written_layout(*time, text) : std::nullopt;
  }
  const std::optional<Timestamp> stamp = parse_timestamp(text, DateTimeSyntax::xsd);
  return stamp && is_sql_date(stamp->date) ? written_layout(stamp->time, text) : std::nullopt;
}

bool is_in_range(const SimpleType& type, bool is_negative, Uint128 magnitude, int scale) {
  const NumberRange& range = type.range;
  if (scale > range.fraction_digits || magnitude >= wide_power_of_ten(range.total_digits)) return false;
  if (!range.has_bounds) return true;
  if (magnitude >> 64U != 0 || scale > NumberRange::scale) return false;
  const auto scaled = static_cast<Int128>(Uint128{static_cast<std::uint64_t>(magnitude)} *
                                          power_of_ten(NumberRange::scale - scale));
  const Int128 value = is_negative ? -scaled : scaled;
  return value >= range.low && value <= range.high;
}

bool is_usual_decimal(const SimpleType& type, std::string_view text) {
  const auto fits = [&](const auto& number) {
    return (number.scale == 0 || !type.range.is_integer) &&
           is_in_range(type, number.is_negative, number.digits, number.scale);
  };
  if (const std::optional<ShortNumber> number = parse_short_number(text)) return fits(*number);
  const auto number = parse_plain_number<Uint128, Decimal::max_digits>(text);
  return number && fits(*number);
}

bool is_usual_float(std::string_view text) {
  std::string_view rest = text;
  take(rest, '-');
  if (take_digits(rest).empty()) return false;
  if (take(rest, '.')) take_digits(rest);
  if (take(rest, 'E') || take(rest, 'e')) {
    if (!take(rest, '+')) take(rest, '-');
    if (take_digits(rest).empty()) return false;
  }
  return rest.empty();
}

bool is_usual_binary(std::string_view text, BinaryEncoding encoding) {
  std::string bytes;
  return append_decoded(bytes, text, encoding) && encoded_size(bytes.size(), encoding) == text.size();
}

bool is_normalized(std::string_view text, WhiteSpace white_space) {
  if (white_space == WhiteSpace::preserve) return true;
  if (std::ranges::any_of(text, [](char c) { return octet(c) < ' '; })) return false;
  return white_space == WhiteSpace::replace ||
         (!text.starts_with(' ') && !text.ends_with(' ') && !contains(text, "  "));
}

bool has_length(const SimpleType& type, std::size_t length) {
  return length >= type.min_length && length <= type.max_length;
}

bool matches_patterns(const SimpleType& type, std::string_view text) {
  return std::ranges::all_of(type.patterns, [&](const Pattern* pattern) { return pattern->matches(text); });
}

bool is_within_bounds(const SimpleType& type, std::string_view text) {
  return type.bounds.empty() || !find_broken_bound(type.bounds, type.primitive, text);
}

bool is_surely_valid_text(const SimpleType& type, const Text& value) {
  const std::string_view text = value.view();
  if (type.enumeration && !type.enumeration->literals.contains(text)) return false;
  switch (type.primitive) {
    case Primitive::string:
      if (type.name_rule != NameRule::none && (type.name_rule != NameRule::ncname || !is_ncname(text)))
        return false;
      return is_normalized(text, type.white_space) &&
             has_length(type, value.is_plain() ? text.size() : count_characters(text)) &&
             matches_patterns(type, text);
    case Primitive::decimal: return is_usual_decimal(type, text) && matches_patterns(type, text);
    case Primitive::boolean:
    case Primitive::single_float:
    case Primitive::double_float:
      return has_usual_form(type, text) && is_within_bounds(type, text) && matches_patterns(type, text);
    case Primitive::date_time:
    case Primitive::date:
    case Primitive::time: {
      const std::optional<MomentLayout> layout = read_moment(type.primitive, text);
      return layout && is_within_bounds(type, text) &&
             ((type.matching_layouts & layout->bit()) != 0 || matches_patterns(type, text));
    }
    default: return false;
  }
}

}  // namespace

[[gnu::flatten]] bool is_surely_valid(const SimpleType& type, const Atom& value) {
  if (const auto* text = std::get_if<Text>(&value)) return is_surely_valid_text(type, *text);
  if (type.enumeration) return false;
  const auto is_unpatterned = [&](Primitive primitive) {
    return type.primitive == primitive && type.patterns.empty();
  };
  const auto is_moment = [&](Primitive primitive, const MomentLayout& layout) {
    return type.primitive == primitive && type.bounds.empty() && (type.matching_layouts & layout.bit()) != 0;
  };
  return visit_inline(
      Overloaded{
          [&](bool) { return is_unpatterned(Primitive::boolean); },
          [&](const AnyOf<std::int16_t, std::int32_t, std::int64_t> auto& number) {
            return is_unpatterned(Primitive::decimal) &&
                   is_in_range(type, number < 0, magnitude_of(number), 0);
          },
          [&](std::uint64_t number) {
            return is_unpatterned(Primitive::decimal) && is_in_range(type, false, number, 0);
          },
          [&](const AnyOf<float, double> auto&) {
            return type.bounds.empty() &&
                   (is_unpatterned(Primitive::double_float) || is_unpatterned(Primitive::single_float));
          },
          [&](const Decimal& number) {
            return is_unpatterned(Primitive::decimal) &&
                   is_in_range(type, number.negative, magnitude_of(number), number.scale);
          },
          [&](const Binary& binary) {
            const bool is_hex = binary.encoding == BinaryEncoding::hex;
            return is_unpatterned(is_hex ? Primitive::hex_binary : Primitive::base64_binary) &&
                   has_length(type, binary.bytes.size());
          },
          [&](const Date& date) {
            return is_sql_date(date) && is_moment(Primitive::date, layout_of(Zone{}));
          },
          [&](const ZonedDate& date) {
            return is_sql_date(date.date) && is_valid(date.zone) &&
                   is_moment(Primitive::date, layout_of(date.zone));
          },
          [&](const Time& time) { return is_valid(time) && is_moment(Primitive::time, layout_of(time)); },
          [&](const Timestamp& stamp) {
            return is_sql_date(stamp.date) && is_valid(stamp.time) &&
                   is_moment(Primitive::date_time, layout_of(stamp.time));
          },
          [](const AnyOf<Text, Uuid> auto&) { return false; },
      },
      value);
}

bool has_usual_form(const SimpleType& type, std::string_view text) {
  switch (type.primitive) {
    case Primitive::string: return type.name_rule == NameRule::none || is_ncname(text);
    case Primitive::boolean: return text == "true" || text == "false" || text == "1" || text == "0";
    case Primitive::decimal: return is_usual_decimal(type, text);
    case Primitive::single_float:
    case Primitive::double_float: return is_usual_float(text);
    case Primitive::hex_binary: return is_usual_binary(text, BinaryEncoding::hex);
    case Primitive::base64_binary: return is_usual_binary(text, BinaryEncoding::base64);
    case Primitive::date_time:
    case Primitive::date:
    case Primitive::time: return read_moment(type.primitive, text).has_value();
    default: return false;
  }
}

std::uint64_t find_matching_layouts(const SimpleType& type) {
  const bool has_date = type.primitive == Primitive::date || type.primitive == Primitive::date_time;
  const bool has_time = type.primitive == Primitive::time || type.primitive == Primitive::date_time;
  if ((!has_date && !has_time) || !std::ranges::all_of(type.patterns, &Pattern::treats_digits_alike))
    return 0;
  std::string sample = has_date ? "0000-00-00" : "";
  if (has_time) sample += has_date ? "T00:00:00" : "00:00:00";
  std::uint64_t layouts = 0;
  for (int digits = 0; digits <= Time::max_fraction_digits; ++digits) {
    for (std::size_t zone = 0; zone < MomentLayout::zones.size(); ++zone) {
      if (matches_patterns(type, sample + std::string(MomentLayout::zones.at(zone))))
        layouts |= MomentLayout{digits, zone}.bit();
    }
    sample += digits == 0 ? ".0" : "0";
  }
  return layouts;
}

}  // namespace sqlxml::validation
