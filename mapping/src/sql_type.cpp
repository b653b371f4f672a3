#include "sqlxml/mapping/sql_type.hpp"

#include <set>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

constexpr std::uint32_t max_type_parts = 100'000;
constexpr int max_decimal_digits = 200'000;
constexpr std::uint64_t max_string_length = std::uint64_t{1} << 60U;

[[noreturn]] void refuse(std::string_view rule) {
  throw Error(std::string(rule), sqlstate::syntax_or_access_error);
}

void require(bool holds, std::string_view rule) {
  if (!holds) refuse(rule);
}

template <class Number>
void require_within(std::string_view what, Number number, Number low, Number high) {
  if (number < low || number > high) refuse(fmt::format("{} must be from {} to {}", what, low, high));
}

void check_string(StringForm form, const std::optional<std::uint64_t>& length) {
  require(length || form != StringForm::fixed, "a fixed-length type needs a length");
  require_within<std::uint64_t>("a length", length.value_or(1), 0, max_string_length);
}

void check_fraction(int digits) {
  require_within("a count of fraction digits", digits, 0, Time::max_fraction_digits);
}

void check_interval(const IntervalType& type) {
  require(type.first <= type.last && (type.first <= IntervalField::month) == is_year_month(type),
          "an interval runs from a larger field to a smaller, within YEAR TO MONTH or DAY TO SECOND");
  require_within("a leading precision", type.leading_digits, 1, max_leading_digits);
  check_fraction(type.fraction_digits);
  require(type.fraction_digits == 0 || type.last == IntervalField::second, "only seconds have a fraction");
}

void check_row(const RowType& type) {
  std::set<std::string_view> names;
  for (const Field& field : type.fields) {
    if (!names.insert(field.name).second) refuse("two fields are named " + quote_name(field.name));
  }
}

}  // namespace

SqlType::SqlType(std::shared_ptr<const Variant> variant) : variant_(std::move(variant)) {
  std::visit(Overloaded{
                 [](const CharacterType& type) { check_string(type.form, type.length); },
                 [](const BinaryType& type) { check_string(type.form, type.length); },
                 [](const BitStringType& type) { check_string(type.form, type.length); },
                 [](const DecimalType& type) {
                   require(type.precision || type.scale == 0, "a scale needs a precision");
                   require_within("a precision", type.precision.value_or(1), 1, max_decimal_digits);
                   require_within("a scale", type.scale, -max_decimal_digits, max_decimal_digits);
                 },
                 [](const IntegerType& type) { require_within("an integer's bits", type.bits, 1, 64); },
                 [](const FloatType& type) {
                   require_within("a binary precision", type.precision, 1, double_precision_bits);
                 },
                 [](const TimeType& type) { check_fraction(type.fraction_digits); },
                 [](const TimestampType& type) { check_fraction(type.fraction_digits); },
                 [](const IntervalType& type) { check_interval(type); },
                 [](const DurationType& type) { check_fraction(type.fraction_digits); },
                 [](const RowType& type) { check_row(type); },
                 [](const CollectionType& type) {
                   require(!type.max_elements ||
                               (type.kind == CollectionType::Kind::array && *type.max_elements > 0),
                           "only an array has a maximum cardinality, and that is at least 1");
                 },
                 [](const AnyOf<BooleanType, DateType, XmlType, UuidType, EnumType, SpatialType,
                                HierarchyIdType, NamedType> auto& /*has_no_limits*/) {},
             },
             *variant_);
  // The height is limited because code that walks a type recurses. The count of parts is limited because a
  // few row types, each with two fields of the one before, would take such code an exponential time.
  if (!is<NamedType, RowType, CollectionType>()) return;
  for (const SqlType& part : component_types(*this)) {
    height_ = std::max(height_, part.height_ + 1);
    part_count_ += part.part_count_ + 1;
    if (part_count_ > max_type_parts)
      refuse(fmt::format("the type is made of over {} others", max_type_parts));
  }
  if (height_ > max_type_height)
    refuse(fmt::format("the type is nested over {} levels deep", max_type_height));
}

const SqlType& SqlType::underlying() const {
  const auto* named = as<NamedType>();
  return named == nullptr ? *this : named->base.underlying();
}

bool SqlType::operator==(const SqlType& other) const {
  return variant_ == other.variant_ || *variant_ == *other.variant_;
}

bool has_markup(const SqlType& type) {
  return std::visit(
      Overloaded{
          [](const AnyOf<XmlType, SpatialType, RowType, CollectionType> auto&) { return true; },
          [](const NamedType& named) { return has_markup(named.base); },
          [](const AnyOf<CharacterType, BinaryType, DecimalType, IntegerType, FloatType, BooleanType,
                         DateType, TimeType, TimestampType, IntervalType, DurationType, UuidType,
                         BitStringType, EnumType, HierarchyIdType> auto&) { return false; },
      },
      type.variant());
}

std::vector<SqlType> component_types(const SqlType& type) {
  std::vector<SqlType> parts;
  if (const auto* named = type.as<NamedType>()) parts.push_back(named->base);
  if (const auto* collection = type.as<CollectionType>()) parts.push_back(collection->element);
  if (const auto* row = type.as<RowType>()) {
    for (const Field& field : row->fields) parts.push_back(field.type);
  }
  return parts;
}

}  // namespace sqlxml
