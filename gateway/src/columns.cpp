#include "gateway/src/columns.hpp"

#include <algorithm>

#include "base/internal/datetime_text.hpp"
#include "base/internal/numeral.hpp"
#include "mapping/internal/cast.hpp"
#include "tds/internal/data_types.hpp"

namespace sqlxml::gateway {
namespace {

/// The longest text of an integer or a double.
constexpr std::size_t max_number_bytes = 24;

bool is_unlimited_decimal(const SqlType& type) {
  return type.is<DecimalType>() && !type.as<DecimalType>()->precision;
}

std::optional<tds::TypeInfo> decimal_wire_type(const DecimalType& type, std::int64_t precision,
                                               std::int64_t scale) {
  if (precision > Decimal::max_digits || scale < 0 || scale > precision) return std::nullopt;
  const bool is_numeric = type.keyword == DecimalType::Keyword::numeric;
  return tds::TypeInfo{.type = is_numeric ? tds::DataType::numeric_n : tds::DataType::decimal_n,
                       .precision = static_cast<std::uint8_t>(precision),
                       .scale = static_cast<std::uint8_t>(scale)};
}

/// Never one byte, because the tinyint of TDS is unsigned and SQLite's is signed.
std::uint32_t integer_bytes(const IntegerType& type) {
  if (type.bits <= 16) return 2;
  return type.bits <= 32 ? 4 : 8;
}

}  // namespace

WireTypeChooser::WireTypeChooser(const SqlType& declared) : counts_digits_(is_unlimited_decimal(declared)) {}

void WireTypeChooser::observe(const Value& value) {
  if (is_null(value)) return;
  const auto* text = std::get_if<std::string_view>(&value);
  std::size_t size = text != nullptr ? text->size() : max_number_bytes;
  if (const auto* bytes = std::get_if<Bytes>(&value)) size = bytes->size();
  max_bytes_ = std::max(max_bytes_, size);
  has_empty_ = has_empty_ || size == 0;
  if (fits_datetime_) {
    const std::optional<Timestamp> moment =
        text != nullptr ? parse_timestamp(*text, DateTimeSyntax::sql) : std::nullopt;
    fits_datetime_ = moment && tds::fits_datetime(*moment);
  }
  if (counts_digits_) observe_digits(value);
}

void WireTypeChooser::observe_digits(const Value& value) {
  const std::optional<Numeral> numeral = Numeral::parse(text_of(value, scratch_).value_or(""));
  if (!numeral || numeral->is_zero()) return;
  whole_digits_ = std::max(whole_digits_, numeral->order());
  scale_ = std::max(scale_, numeral->needed_scale());
}

tds::TypeInfo WireTypeChooser::choose(const SqlType& type, bool keeps_scales) const {
  using tds::DataType;
  // FreeTDS loses its place in the stream after a fixed-length bigint, so always use the nullable types.
  if (const auto* integer = type.as<IntegerType>()) return {DataType::int_n, integer_bytes(*integer)};
  if (type.is<FloatType>()) return {DataType::float_n, 8};
  if (type.is<BooleanType>()) return {DataType::bit_n};
  const bool is_local_timestamp = type.is<TimestampType>() && !type.as<TimestampType>()->with_zone;
  if ((type.is<DateType>() || is_local_timestamp) && fits_datetime_) return {DataType::datetime_n, 8};
  if (const auto* binary = type.as<BinaryType>())
    return string_type(DataType::varbinary, DataType::image, binary->length.value_or(1));
  if (const auto* decimal = type.as<DecimalType>();
      decimal != nullptr && (decimal->precision || !keeps_scales)) {
    const auto exact = decimal->precision ? decimal_wire_type(*decimal, *decimal->precision, decimal->scale)
                                          : decimal_wire_type(*decimal, whole_digits_ + scale_, scale_);
    if (exact) return *exact;
  }
  const auto* character = type.as<CharacterType>();
  return string_type(DataType::varchar, DataType::text,
                     character != nullptr ? character->length.value_or(1) : 1);
}

/// An empty varchar or varbinary would read as NULL, so a column with an empty value needs the large type.
tds::TypeInfo WireTypeChooser::string_type(tds::DataType short_type, tds::DataType large_type,
                                           std::uint64_t length) const {
  if (has_empty_ || max_bytes_ > tds::max_short_bytes) return {large_type};
  const std::uint64_t size = std::clamp<std::uint64_t>(std::max(length, max_bytes_), 1, tds::max_short_bytes);
  return {short_type, static_cast<std::uint32_t>(size)};
}

}  // namespace sqlxml::gateway
