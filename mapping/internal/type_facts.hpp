#pragma once

#include <array>
#include <string>
#include <string_view>

#include "base/internal/decimal.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// Limits, ranges and names that follow from an SQL type.
namespace sqlxml {

inline constexpr int single_precision_bits = 24;
inline constexpr int double_precision_bits = 53;
/// 64 levels of nesting, each of which may have a domain.
inline constexpr std::uint32_t max_type_height = 130;
inline constexpr int max_leading_digits = 12;

constexpr bool is_single_precision(const FloatType& type) { return type.precision <= single_precision_bits; }

constexpr Int128 min_value(const IntegerType& type) {
  return type.is_unsigned ? 0 : -(Int128{1} << (type.bits - 1));
}
constexpr Int128 max_value(const IntegerType& type) {
  return (Int128{1} << (type.is_unsigned ? type.bits : type.bits - 1)) - 1;
}

constexpr bool is_year_month(const IntervalType& type) { return type.last <= IntervalField::month; }

constexpr bool length_fits(StringForm form, const std::optional<std::uint64_t>& limit, std::uint64_t length) {
  return !limit || (form == StringForm::fixed ? length == *limit : length <= *limit);
}

inline constexpr std::array<std::string_view, 6> interval_field_names{"YEAR", "MONTH",  "DAY",
                                                                      "HOUR", "MINUTE", "SECOND"};

// The type designators, such as VARCHAR, TIME WITH TIME ZONE and INTERVAL DAY TO HOUR.
std::string designator(const CharacterType& type);
std::string designator(const BinaryType& type);
std::string designator(const DecimalType& type);
std::string designator(const IntegerType& type);
std::string designator(const FloatType& type);
std::string designator(const TimeType& type);
std::string designator(const TimestampType& type);
std::string designator(const IntervalType& type);
std::string designator(const BitStringType& type);

/// The greatest length that a validator can measure for a value in the document (MAXCSL in 9.4). It is above
/// the type's own length if characters are escaped, or are counted in UTF-16 units.
std::optional<std::uint64_t> mapped_length(const CharacterType& type, const MappingOptions& options);

/// Whether a value's element has children or attributes. It then needs an xs:complexType, and no attribute
/// can hold the value.
bool has_markup(const SqlType& type);

/// The types that `type` is directly made of.
std::vector<SqlType> component_types(const SqlType& type);

/// The type of a row's field, or of any element of a collection.
inline const SqlType& member_type(const SqlType& type, std::size_t index) {
  const auto* row = type.as<RowType>();
  return row != nullptr ? row->fields[index].type : type.as<CollectionType>()->element;
}

}  // namespace sqlxml
