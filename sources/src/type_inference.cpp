#include "sources/internal/type_inference.hpp"

#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/numeral.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/cast.hpp"

namespace sqlxml {
namespace {

template <class StringType>
StringType string_type(const std::optional<SqlType>& declared, std::uint64_t length) {
  const StringType* same_kind = declared ? declared->as<StringType>() : nullptr;
  StringType type = same_kind != nullptr ? *same_kind : StringType{.length = 1};
  if (type.form == StringForm::fixed) type.form = StringForm::varying;
  if (type.length) type.length = std::max(*type.length, length);
  return type;
}

template <class Type>
Type time_type(const std::optional<SqlType>& declared, int fraction_digits, bool with_zone) {
  const Type* same_kind = declared ? declared->as<Type>() : nullptr;
  const Type least = same_kind != nullptr ? *same_kind : Type{0, false};
  return {std::max(least.fraction_digits, fraction_digits), least.with_zone || with_zone};
}

}  // namespace

void TypeInference::observe(const Value& value) {
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    ++binary_count_;
    max_bytes_ = std::max(max_bytes_, bytes->size());
  }
  const std::optional<std::string_view> text = text_of(value, scratch_);
  if (!text) return;
  max_bytes_ = std::max(max_bytes_, text->size());
  if (text->size() > max_characters_) max_characters_ = std::max(max_characters_, count_characters(*text));
  if (std::holds_alternative<std::string_view>(value)) {
    observe_text(*text);
  } else {
    observe_number(value, *text);
  }
}

void TypeInference::observe_number(const Value& value, std::string_view text) {
  ++numbers_.count;
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    numbers_.min_integer = std::min(numbers_.min_integer, *integer);
    numbers_.max_integer = std::max(numbers_.max_integer, *integer);
    if (!cast(value, FloatType{})) numbers_.all_exact_as_double = false;
  } else {
    ++numbers_.double_count;
  }
  const std::optional<Numeral> numeral = Numeral::parse(text);
  if (!numeral) numbers_.all_finite = false;
  if (!numeral || numeral->is_zero()) return;
  numbers_.whole_digits = std::max(numbers_.whole_digits, numeral->order());
  numbers_.scale = std::max(numbers_.scale, numeral->needed_scale());
}

void TypeInference::observe_text(std::string_view text) {
  ++texts_.count;
  std::optional<Time> time;
  if (const std::optional<Timestamp> moment = parse_timestamp(text, DateTimeSyntax::sql)) {
    if (!is_sql_date(moment->date) || !is_valid(moment->time)) return;
    if (parse_date(text)) {
      ++texts_.dates;
    } else {
      ++texts_.timestamps;
    }
    time = moment->time;
  } else {
    time = parse_time(text, DateTimeSyntax::sql);
    if (!time || !is_valid(*time)) return;
    ++texts_.times;
  }
  texts_.fraction_digits = std::max<int>(texts_.fraction_digits, time->fraction_digits);
  texts_.has_zone = texts_.has_zone || has_zone(*time);
}

SqlType TypeInference::result(const std::optional<SqlType>& declared) const {
  if (binary_count_ > 0) return string_type<BinaryType>(declared, max_bytes_);
  if (numbers_.count + texts_.count == 0) return declared.value_or(CharacterType{});
  std::optional<SqlType> type;
  if (!declared || declared->as<CharacterType>() == nullptr) {
    if (texts_.count == 0) type = number_type(declared ? declared->as<DecimalType>() : nullptr);
    if (numbers_.count == 0) type = datetime_type(declared);
  }
  return type.value_or(string_type<CharacterType>(declared, max_characters_));
}

std::optional<SqlType> TypeInference::number_type(const DecimalType* declared) const {
  if (numbers_.double_count == 0 && declared == nullptr) {
    using Keyword = IntegerType::Keyword;
    for (const IntegerType type : {IntegerType{Keyword::smallint, 16}, IntegerType{Keyword::integer, 32}}) {
      if (cast(numbers_.min_integer, type) && cast(numbers_.max_integer, type)) return type;
    }
    return IntegerType{Keyword::bigint, 64};
  }
  DecimalType decimal = declared != nullptr ? *declared : DecimalType{};
  const std::int64_t whole_digits =
      std::max<std::int64_t>(numbers_.whole_digits, decimal.precision.value_or(0) - decimal.scale);
  decimal.scale = std::max(decimal.scale, static_cast<int>(numbers_.scale));
  decimal.precision = std::max(1, static_cast<int>(whole_digits) + decimal.scale);

  const bool prefers_decimal =
      declared != nullptr && numbers_.all_finite && *decimal.precision <= portable_decimal_digits;
  if (numbers_.all_exact_as_double && !prefers_decimal) return FloatType{};
  return numbers_.all_finite ? std::optional<SqlType>(decimal) : std::nullopt;
}

std::optional<SqlType> TypeInference::datetime_type(const std::optional<SqlType>& declared) const {
  if (texts_.dates == texts_.count) return DateType{};
  if (texts_.times == texts_.count)
    return time_type<TimeType>(declared, texts_.fraction_digits, texts_.has_zone);
  if (texts_.dates + texts_.timestamps < texts_.count) return std::nullopt;
  return time_type<TimestampType>(declared, texts_.fraction_digits, texts_.has_zone);
}

}  // namespace sqlxml
