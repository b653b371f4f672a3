#include "mapping/internal/cast.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/interval.hpp"
#include "mapping/internal/type_facts.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml {
namespace {

/// The value if it is a `Kind`, or else what `parse` makes of it if it is text.
template <class Kind, class Parse>
std::optional<Kind> as_or_parsed(const Value& value, Parse parse) {
  if (const auto* same = std::get_if<Kind>(&value)) return *same;
  const auto* text = std::get_if<std::string_view>(&value);
  return text == nullptr ? std::nullopt : parse(*text);
}

std::optional<Timestamp> timestamp_of(const Value& value) {
  if (const auto* date = std::get_if<Date>(&value)) return Timestamp{.date = *date};
  return as_or_parsed<Timestamp>(
      value, [](std::string_view text) { return parse_timestamp(text, DateTimeSyntax::sql); });
}

/// Gives `time` the digits and the form of zone that its type writes. False if that would lose something.
bool conform(Time& time, int fraction_digits, bool with_zone) {
  if (!is_valid(time) || (has_zone(time) && !with_zone)) return false;
  if (time.picoseconds % fraction_unit(fraction_digits) != 0) return false;
  time.fraction_digits = static_cast<std::uint8_t>(fraction_digits);
  if (with_zone) time.zone.form = Zone::Form::offset;
  return true;
}

template <class Kind>
std::optional<Value> as_value(const std::optional<Kind>& result) {
  return result ? std::optional<Value>(*result) : std::nullopt;
}

std::string describe_value(const Value& value) {
  if (const auto* bytes = std::get_if<Bytes>(&value))
    return fmt::format("a binary value of {} bytes", bytes->size());
  if (const auto* members = std::get_if<Members>(&value))
    return fmt::format("a list of {} values", members->count);
  std::string scratch;
  const std::string_view text = text_of(value, scratch).value_or("NULL");
  return std::holds_alternative<std::string_view>(value) ? "the text " + quote_value(text)
                                                         : fmt::format("the value {}", text);
}

std::string_view misfit_sqlstate(const Value& value, const SqlType& type) {
  const auto string_state = [](StringForm form) {
    return form == StringForm::fixed ? sqlstate::string_length_mismatch : sqlstate::string_right_truncation;
  };
  const bool is_bytes = std::holds_alternative<Bytes>(value);
  return std::visit(
      Overloaded{
          [&](const CharacterType& t) { return is_bytes ? sqlstate::data_exception : string_state(t.form); },
          [&](const BinaryType& t) { return is_bytes ? string_state(t.form) : sqlstate::data_exception; },
          [](const IntegerType&) { return sqlstate::numeric_out_of_range; },
          [](const DecimalType&) { return sqlstate::numeric_out_of_range; },
          [](const FloatType&) { return sqlstate::numeric_out_of_range; },
          [](const DateType&) { return sqlstate::datetime_field_overflow; },
          [](const TimeType&) { return sqlstate::datetime_field_overflow; },
          [](const TimestampType&) { return sqlstate::datetime_field_overflow; },
          [](const IntervalType&) { return sqlstate::interval_field_overflow; },
          [](const DurationType&) { return sqlstate::interval_field_overflow; },
          [](const CollectionType&) { return sqlstate::array_right_truncation; },
          [](const AnyOf<BooleanType, XmlType, UuidType, BitStringType, EnumType, SpatialType,
                         HierarchyIdType, NamedType, RowType> auto&) { return sqlstate::data_exception; },
      },
      type.underlying().variant());
}

}  // namespace

std::optional<bool> cast(const Value& value, const BooleanType& /*type*/) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth;
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    if (*text == "1" || equal_ignoring_case(*text, "true")) return true;
    if (*text == "0" || equal_ignoring_case(*text, "false")) return false;
    return std::nullopt;
  }
  const std::optional<Int128> bit = cast(value, IntegerType{.bits = 1, .is_unsigned = true});
  return bit ? std::optional(*bit == 1) : std::nullopt;
}

std::optional<Bytes> cast(const Value& value, const BinaryType& type) {
  const auto* bytes = std::get_if<Bytes>(&value);
  return bytes != nullptr && length_fits(type.form, type.length, bytes->size()) ? std::optional(*bytes)
                                                                                : std::nullopt;
}

std::optional<Uuid> cast(const Value& value, const UuidType& /*type*/) {
  return as_or_parsed<Uuid>(value, parse_uuid);
}

std::optional<Date> cast(const Value& value, const DateType& /*type*/) {
  if (const std::optional<Date> date = as_or_parsed<Date>(value, parse_date))
    return is_sql_date(*date) ? date : std::nullopt;
  const std::optional<Timestamp> moment = timestamp_of(value);
  if (!moment || !is_sql_date(moment->date)) return std::nullopt;
  const Time& time = moment->time;
  if (second_of_day(time) != 0 || time.picoseconds != 0 || has_zone(time)) return std::nullopt;
  return moment->date;
}

std::optional<Time> cast(const Value& value, const TimeType& type) {
  std::optional<Time> time =
      as_or_parsed<Time>(value, [](std::string_view text) { return parse_time(text, DateTimeSyntax::sql); });
  return time && conform(*time, type.fraction_digits, type.with_zone) ? time : std::nullopt;
}

std::optional<Timestamp> cast(const Value& value, const TimestampType& type) {
  std::optional<Timestamp> moment = timestamp_of(value);
  const bool fits =
      moment && is_sql_date(moment->date) && conform(moment->time, type.fraction_digits, type.with_zone);
  return fits ? moment : std::nullopt;
}

std::optional<Interval> cast(const Value& value, const IntervalType& type) {
  const std::optional<Interval> interval = as_or_parsed<Interval>(value, [&](std::string_view text) {
    return contains(text, "P") ? parse_duration(text) : parse_sql_interval(text, type);
  });
  return interval && interval_fits(*interval, type) ? interval : std::nullopt;
}

std::optional<std::string_view> cast(const Value& value, const DurationType& type, std::string& scratch) {
  const std::string_view text = text_of(value, scratch).value_or("");
  const std::optional<Interval> interval = parse_duration(text);
  if (!interval || magnitude_of(interval->picoseconds) % fraction_unit(type.fraction_digits) != 0)
    return std::nullopt;
  if (!text.ends_with('S')) return text;
  // The XSD's pattern wants the seconds to have exactly the type's number of fraction digits.
  const std::size_t whole_size = std::min(text.find('.'), text.size() - 1);
  LexicalBuffer fraction;
  char* fraction_end =
      write_fraction(fraction.data(), magnitude_of(interval->picoseconds), type.fraction_digits);
  return scratch.assign(text.data(), whole_size).append(fraction.data(), fraction_end).append("S");
}

std::optional<std::string_view> text_of(const Value& value, std::string& scratch) {
  using Result = std::optional<std::string_view>;
  if (const auto* text = std::get_if<std::string_view>(&value)) return *text;
  return std::visit<Result>(
      Overloaded{[](std::string_view text) { return text; }, [](Null) { return std::nullopt; },
                 [](Bytes) { return std::nullopt; }, [](Members) { return std::nullopt; },
                 [&](const auto& scalar) -> std::string_view {
                   scratch.resize(2 * max_lexical_bytes);  // A duration may need that.
                   return {scratch.data(), write_lexical(scratch.data(), scalar)};
                 }},
      value);
}

bool admits(const CharacterType& type, std::string_view text) {
  // UTF-8 never has more characters than bytes, so text that is short enough in bytes need not be counted.
  if (!type.length || (type.form != StringForm::fixed && text.size() <= *type.length)) return true;
  return length_fits(type.form, type.length, count_characters(text));
}

bool admits(const BitStringType& type, std::string_view text) {
  return length_fits(type.form, type.length, text.size()) &&
         text.find_first_not_of("01") == std::string_view::npos;
}

bool admits(const EnumType& type, std::string_view text) { return has_item(type.labels, text); }

bool admits(const SpatialType& type, std::string_view text) { return split_shape(text, type).has_value(); }
bool admits(const HierarchyIdType& /*type*/, std::string_view text) { return is_hierarchy_path(text); }

std::optional<Value> cast_scalar(const Value& value, const SqlType& type, std::string& scratch) {
  using Result = std::optional<Value>;
  const auto as_text = [&](const auto& text_type) -> Result {
    const std::optional<std::string_view> text = text_of(value, scratch);
    return text && admits(text_type, *text) ? Result(*text) : std::nullopt;
  };
  return std::visit<Result>(
      Overloaded{
          [&](const AnyOf<CharacterType, BitStringType, EnumType, SpatialType, HierarchyIdType> auto& t) {
            return as_text(t);
          },
          [&](const XmlType&) { return as_text(CharacterType{}); },
          [&](const IntegerType& t) -> Result {
            const std::optional<Int128> number = cast(value, t);
            if (!number) return std::nullopt;
            if (*number > std::numeric_limits<std::int64_t>::max())
              return static_cast<std::uint64_t>(*number);
            return static_cast<std::int64_t>(*number);
          },
          [&](const DecimalType& t) -> Result {
            const std::optional<ExactNumber> number = cast(value, t, scratch);
            return number ? std::visit([](const auto& exact) { return Result(exact); }, *number)
                          : std::nullopt;
          },
          [&](const FloatType& t) -> Result {
            const std::optional<double> number = cast(value, t);
            return number && is_single_precision(t) ? Result(static_cast<float>(*number)) : as_value(number);
          },
          [&](const DurationType& t) { return as_value(cast(value, t, scratch)); },
          [&](const NamedType& t) { return cast_scalar(value, t.base, scratch); },
          [](const AnyOf<RowType, CollectionType> auto&) { return std::nullopt; },
          [&](const AnyOf<BinaryType, BooleanType, DateType, TimeType, TimestampType, IntervalType,
                          UuidType> auto& t) { return as_value(cast(value, t)); },
      },
      type.variant());
}

Error misfit_error(const Value& value, const SqlType& type, std::string_view advice) {
  return Error(fmt::format("{} does not fit {}{}", describe_value(value), to_sql(type), advice),
               misfit_sqlstate(value, type));
}

}  // namespace sqlxml
