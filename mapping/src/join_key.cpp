#include "mapping/internal/join_key.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sorted_records.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {

JoinKey::JoinKey(const Table& table, ColumnList columns) : columns_(std::move(columns)) {
  for (const std::size_t column : columns_) types_.push_back(stored_type(table.columns[column]).underlying());
}

std::optional<std::string_view> JoinKey::of_row(std::span<const Value> row) {
  if (std::ranges::any_of(columns_, [&](std::size_t column) { return is_null(row[column]); }))
    return std::nullopt;
  return with_nulls(row);
}

std::optional<std::string_view> JoinKey::of_values(std::span<const Value> values) {
  if (std::ranges::any_of(values, is_null)) return std::nullopt;
  key_.assign(1, 'k');
  for (std::size_t i = 0; i < types_.size(); ++i) append(values[i], types_[i]);
  return key_;
}

std::string_view JoinKey::with_nulls(std::span<const Value> row) {
  key_.assign(1, 'k');  // So that even a key of no columns is not empty.
  for (std::size_t i = 0; i < types_.size(); ++i) append(row[columns_[i]], types_[i]);
  return key_;
}

// Each value ends with a letter for its kind, after its size if that varies. So different lists of values
// never give the same bytes, and yet short texts sort roughly as texts.
void JoinKey::append(const Value& value, const SqlType& type) {
  if (is_null(value)) {
    key_ += '-';
    return;
  }
  if (const auto* members = std::get_if<Members>(&value)) {
    for (const Value& member : values_of(*members)) append(member, CharacterType{});
    append_sortable(key_, members->count);
    key_ += 'm';
    return;
  }
  const bool is_number = type.is<IntegerType, DecimalType>();
  if (is_number && append_number(value)) return;
  Value fitted = is_number ? value : cast_scalar(value, type, cast_scratch_).value_or(value);
  if (const auto* bytes = std::get_if<Bytes>(&fitted)) return append_text('t', as_chars(*bytes));
  if (auto* moment = std::get_if<Timestamp>(&fitted)) moment->time.fraction_digits = 0;
  if (auto* time = std::get_if<Time>(&fitted)) time->fraction_digits = 0;
  const std::string_view text = *text_of(fitted, text_scratch_);

  // Some sources pad a CHAR when they read a table, but not when they read a query.
  const auto* characters = type.as<CharacterType>();
  const bool is_fixed = characters != nullptr && characters->form == StringForm::fixed;
  const std::uint64_t length = is_fixed ? characters->length.value_or(0) : 0;
  if (length == 0 || count_characters(text) >= length) return append_text('t', text);
  append_text('t', std::string(text).append(length - count_characters(text), ' '));
}

bool JoinKey::append_number(const Value& value) {
  if (const std::optional<Int128> integer = cast(value, IntegerType{.bits = 64})) {
    constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;
    append_sortable(key_, static_cast<std::uint64_t>(*integer) ^ sign_bit);
    key_ += 'i';
    return true;
  }
  const std::optional<Value> exact = cast_scalar(value, DecimalType{}, cast_scratch_);
  if (!exact) return false;
  std::string_view digits = *text_of(*exact, text_scratch_);
  if (contains(digits, ".")) digits = digits.substr(0, digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.remove_suffix(1);
  append_text('n', digits);
  return true;
}

void JoinKey::append_text(char kind, std::string_view text) {
  key_ += text;
  append_sortable(key_, text.size());
  key_ += kind;
}

bool is_equal_only_by_value(const Column& a, const Column& b) {
  const SqlType& x = stored_type(a).underlying();
  const SqlType& y = stored_type(b).underlying();
  if (x.is<IntegerType, DecimalType>()) return y.is<IntegerType, DecimalType>();
  return x == y && x.is<UuidType, DateType, BooleanType>();
}

std::string describe_key(const Table& table, const ColumnList& columns, std::span<const Value> row) {
  std::vector<std::string> values;
  std::string scratch;
  for (const std::size_t column : columns) {
    const Value& value = row[column];
    const auto* text = std::get_if<std::string_view>(&value);
    values.emplace_back(text != nullptr ? quote_value(*text) : text_of(value, scratch).value_or("..."));
  }
  return fmt::format("({}) = ({})", fmt::join(names_of(table, columns), ", "), fmt::join(values, ", "));
}

}  // namespace sqlxml
