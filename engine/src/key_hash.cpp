#include "engine/src/key_hash.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>
#include <variant>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/decimal.hpp"
#include "base/internal/numeral.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// A magnitude of `digits` / 10^`scale`.
struct ScaledDigits {
  Uint128 digits;
  std::int64_t scale;
};

/// The number that .NET reads, which has 96 bits and is rounded half to even. Nothing if it is too large.
std::optional<ScaledDigits> as_dotnet_decimal(const Numeral& number) {
  std::string text;
  const std::int64_t written_scale = std::max<std::int64_t>(number.needed_scale(), dotnet_decimal_digits + 1);
  number.append_fixed(text, written_scale);
  std::erase_if(text, [](char c) { return !is_digit(c); });
  const std::int64_t finest = dotnet_decimal_digits + 1 - std::max<std::int64_t>(number.order(), 1);
  for (std::int64_t scale = finest; scale >= 0; --scale) {
    const std::size_t kept = text.size() - static_cast<std::size_t>(written_scale - scale);
    Uint128 digits = 0;
    for (const char digit : text.substr(0, kept)) digits = digits * 10 + static_cast<unsigned>(digit - '0');
    const bool is_tie = text[kept] == '5' && text.find_first_not_of('0', kept + 1) == std::string::npos;
    if (is_tie ? digits % 2 == 1 : text[kept] >= '5') ++digits;
    if (digits < Uint128{1} << 96U) return ScaledDigits{digits, scale};
  }
  return std::nullopt;
}

/// Appends the same bytes for a number whatever its scale.
void append_scaled(std::string& key, bool is_negative, ScaledDigits number) {
  for (; number.scale > 0 && number.digits % 10 == 0; --number.scale) number.digits /= 10;
  key += is_negative && number.digits != 0 ? '-' : '+';
  key += static_cast<char>(number.scale);
  append_bits(key, static_cast<std::uint64_t>(number.digits));
  if (number.digits >> 64U != 0) append_bits(key, static_cast<std::uint64_t>(number.digits >> 64U));
}

}  // namespace

KeyHasher::KeyHasher(const Table& table, std::span<const std::string> columns, EqualFor equality,
                     MappingOptions options)
    : equality_(equality), options_(std::move(options)) {
  options_.indent = false;
  // An invalid value must not stop the check. The export itself will report it, with its row.
  options_.invalid_values = InvalidValues::null;
  for (const std::string& name : columns) {
    const Column& column = *find_column(table, name);
    fields_.push_back({static_cast<std::size_t>(&column - table.columns.data()), column.type.underlying(),
                       xml_type_name(column.type, options_),
                       ElementWriter::plan("key", column.type, NullForm::absent, {options_, losses_, 0})});
  }
}

std::optional<KeyHash> KeyHasher::hash(std::span<const Value> row) {
  key_.clear();
  for (const Field& field : fields_) {
    awaited_ = &field;
    try {
      field.writer->write(row[field.column], *this);
    } catch (const Error&) {
      return std::nullopt;  // The text has a character that XML forbids, which the export reports too.
    }
    if (awaited_ != nullptr) return std::nullopt;
    // Text and bytes could contain any separator, so each field is followed by the key's length so far.
    if (fields_.size() > 1) append_bits(key_, key_.size());
  }
  return wide_hash(key_);
}

void KeyHasher::value(const Atom& atom) {
  const Field& field = *awaited_;
  awaited_ = nullptr;
  if (field.base.is<IntegerType, DecimalType>()) return append_number(atom, field.base.is<DecimalType>());
  std::visit(Overloaded{
                 [&](const Text& text) { append_string(text.view(), field); },
                 [&](const Binary& binary) { append_string(as_chars(binary.bytes), field); },
                 [&](float number) { append_float(number); },
                 [&](double number) { append_float(number); },
                 [&](const Time& time) { append_time(0, time, false); },
                 [&](const Timestamp& moment) { append_time(day_number(moment.date), moment.time, true); },
                 [&](const auto&) { append_text(key_, atom); },
             },
             atom);
}

/// Xerces finds two empty values equal only if they have the same type.
void KeyHasher::append_string(std::string_view bytes, const Field& field) {
  key_ += bytes.empty() ? 'E' : 'S';
  key_ += bytes.empty() ? std::string_view(field.type_name) : bytes;
}

void KeyHasher::append_number(const Atom& atom, bool is_decimal) {
  digits_.clear();
  append_text(digits_, atom);
  const Numeral number = *Numeral::parse(digits_);
  // For libxml2, the zero of an integer type does not equal the zero of a decimal type.
  if (number.is_zero() && !is_decimal) key_ += 'I';
  if (number.is_zero()) return append_scaled(key_, false, {0, 0});
  const std::int64_t scale = std::max<std::int64_t>(number.needed_scale(), 0);
  if (scale + std::max<std::int64_t>(number.order(), 0) <= dotnet_decimal_digits)
    return append_scaled(key_, number.is_negative(), {number.scaled(scale), scale});
  if (const auto rounded = equality_ == EqualFor::any_validator ? as_dotnet_decimal(number) : std::nullopt)
    return append_scaled(key_, number.is_negative(), *rounded);
  key_ += '=';
  number.append_fixed(key_, scale);
}

/// NaN equals itself for all validators. -0 equals 0 for Xerces and .NET, but not for libxml2.
void KeyHasher::append_float(double number) {
  if (std::isnan(number)) number = std::numeric_limits<double>::quiet_NaN();
  if (number == 0 && equality_ == EqualFor::any_validator) number = 0;
  append_bits(key_, number);
}

/// Two times can be equal for a validator only if they are the same in UTC. The reverse fails if their
/// offsets differ: every validator then misses some equal times of day, and libxml2 also misses some
/// timestamps with a fraction, which it rounds while converting. In those cases the offset is part of the
/// hash.
void KeyHasher::append_time(std::int64_t day, const Time& time, bool has_date) {
  std::int64_t second =
      day * seconds_per_day + second_of_day(time) - 60 * std::int64_t{time.zone.minutes_east};
  std::uint64_t picoseconds = time.picoseconds;
  if (equality_ == EqualFor::any_validator) {
    const std::uint64_t tick = fraction_unit(dotnet_fraction_digits);
    picoseconds = (picoseconds + tick / 2) / tick * tick;
    second += static_cast<std::int64_t>(picoseconds / picoseconds_per_second);
    picoseconds %= picoseconds_per_second;
    if (!has_date) second = (second + seconds_per_day) % seconds_per_day;
  } else if (!has_date || picoseconds != 0) {
    append_bits(key_, time.zone.minutes_east);
  }
  key_ += has_zone(time) ? 'Z' : ' ';
  append_bits(key_, second);
  append_bits(key_, picoseconds);
}

}  // namespace sqlxml
