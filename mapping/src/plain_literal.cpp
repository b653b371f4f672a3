#include "mapping/src/plain_literal.hpp"

#include <cstdint>
#include <optional>

#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/decimal.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

bool read_plain(std::string_view text, const IntegerType& type, Value& value) {
  const std::optional<ShortNumber> number = parse_short_number(text);
  if (!number || number->scale != 0) return false;
  const auto magnitude = static_cast<std::int64_t>(number->digits);
  const std::int64_t integer = number->is_negative ? -magnitude : magnitude;
  value.emplace<std::int64_t>(integer);
  return integer >= min_value(type) && integer <= max_value(type);
}

bool read_plain(std::string_view text, const DecimalType& type, Value& value) {
  const std::optional<ShortNumber> number = parse_short_number(text);
  if (!number || number->scale != type.scale || !type.precision) return false;
  const int precision = *type.precision;
  if (precision < type.scale || precision > Decimal::max_digits) return false;
  value.emplace<Decimal>(
      make_decimal(number->is_negative && number->digits != 0, number->digits, type.scale, precision));
  return number->digits < wide_power_of_ten(precision);
}

/// A division rounds to the nearest double, as parsing does, provided that both operands are exact.
bool read_plain(std::string_view text, const FloatType& type, Value& value) {
  constexpr std::uint64_t max_exact = std::uint64_t{1} << 53U;
  const std::optional<ShortNumber> number = parse_short_number(text);
  if (!number || number->digits > max_exact || is_single_precision(type)) return false;
  const double size = static_cast<double>(number->digits) / static_cast<double>(power_of_ten(number->scale));
  value.emplace<double>(number->is_negative ? -size : size);
  return true;
}

bool read_plain(std::string_view text, const DateType& /*type*/, Value& value) {
  const std::optional<Date> date = parse_date(text);
  return date && is_sql_date(value.emplace<Date>(*date));
}

bool read_plain(std::string_view text, const TimestampType& type, Value& value) {
  const std::optional<Timestamp> written = parse_timestamp(text, DateTimeSyntax::xsd);
  const std::optional<Timestamp> moment = written ? cast(*written, type) : std::nullopt;
  if (moment) value.emplace<Timestamp>(*moment);
  return moment.has_value();
}

}  // namespace

[[gnu::flatten]] bool read_plain_literal(std::string_view text, const SqlType& type,
                                         const MappingOptions& options, RowBatch& batch, Value& value) {
  if (const auto* string = type.as<CharacterType>()) {
    if (options.invalid_chars == InvalidChars::escape || !admits(*string, text)) return false;
    value.emplace<std::string_view>(batch.keep_text(text));
    return true;
  }
  if (const auto* integer = type.as<IntegerType>()) return read_plain(text, *integer, value);
  if (const auto* decimal = type.as<DecimalType>()) return read_plain(text, *decimal, value);
  if (const auto* real = type.as<FloatType>()) return read_plain(text, *real, value);
  if (const auto* date = type.as<DateType>()) return read_plain(text, *date, value);
  if (const auto* moment = type.as<TimestampType>()) return read_plain(text, *moment, value);
  return false;
}

}  // namespace sqlxml
