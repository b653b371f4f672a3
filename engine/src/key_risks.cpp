#include "engine/src/key_risks.hpp"

#include <algorithm>
#include <variant>

#include "base/internal/overloaded.hpp"
#include "engine/src/key_hash.hpp"
#include "mapping/internal/recast.hpp"

namespace sqlxml {
namespace {

/// Whether some validator treats distinct values of the type as equal: -0 and 0, the same instant in two time
/// zones, or values with more digits than .NET keeps.
bool validators_may_merge(const SqlType& type) {
  return std::visit(
      Overloaded{
          [](const FloatType&) { return true; },
          [](const DecimalType& t) {
            return !t.precision || std::max(*t.precision, t.scale) > dotnet_decimal_digits;
          },
          [](const TimeType& t) { return t.with_zone || t.fraction_digits > dotnet_fraction_digits; },
          [](const TimestampType& t) { return t.fraction_digits > dotnet_fraction_digits; },
          [](const AnyOf<CharacterType, BinaryType, IntegerType, BooleanType, DateType, IntervalType,
                         DurationType, XmlType, UuidType, BitStringType, EnumType, SpatialType,
                         HierarchyIdType, NamedType, RowType, CollectionType> auto&) { return false; },
      },
      type.underlying().variant());
}

/// Whether a database and XML Schema have the same equality for a type. The list names the types for which
/// that is known. A key on any other type is checked, such as a hierarchyid, or a database's own type that is
/// exported as text.
bool keeps_equality(const SqlType& type) {
  if (const auto* named = type.as<NamedType>())
    return named->kind != NamedType::Kind::native && keeps_equality(named->base);
  return type.is<CharacterType, BinaryType, BitStringType, EnumType, IntegerType, DecimalType, BooleanType,
                 UuidType, DateType, TimeType, TimestampType>() &&
         !validators_may_merge(type);
}

bool is_exported_as_stored(const Column& column) {
  return (!column.replaced_type || *column.replaced_type == column.type) && keeps_equality(column.type);
}

/// Whether values of two types that a database finds equal are equal for every validator. Types that differ
/// may be padded differently, or meet the faults that KeyHasher allows for.
bool match_alike(const SqlType& child, const SqlType& parent) {
  const SqlType& base = child.underlying();
  if (base.is<IntegerType, DecimalType>())
    return base.variant().index() == parent.underlying().variant().index();
  // PostgreSQL's bpchar is a VARCHAR without a length, but its trailing spaces do not count.
  const auto* text = base.as<CharacterType>();
  const bool may_be_bpchar = text != nullptr && text->form == StringForm::varying && !text->length;
  return child == parent && !may_be_bpchar && !validators_disagree_on(child);
}

}  // namespace

bool validators_disagree_on(const SqlType& type) {
  const auto* moment = type.underlying().as<TimestampType>();
  return validators_may_merge(type) ||
         (moment != nullptr && moment->with_zone && moment->fraction_digits > 0);
}

bool may_merge_values(const Column& column, const MappingOptions& options) {
  const bool may_be_repaired = column.type.underlying().is<CharacterType, EnumType>();
  return !is_exported_as_stored(column) ||
         (may_be_repaired && options.invalid_chars == InvalidChars::replace);
}

bool may_lose_match(const Column& child, const Column& parent, const MappingOptions& options) {
  // A value that fits only the child's type would become a null in the parent alone.
  const bool may_null_parent =
      options.invalid_values == InvalidValues::null && !has_same_values(child.type, parent.type);
  return !is_exported_as_stored(child) || !is_exported_as_stored(parent) || may_null_parent ||
         !match_alike(child.type, parent.type);
}

}  // namespace sqlxml
