#include "schema/internal/key_rules.hpp"

#include "base/internal/overloaded.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

/// XML Schema cannot compare values of complex types. Validators disagree on durations, since .NET takes a
/// month to be 30 days.
bool is_comparable(const SqlType& type) {
  return std::visit(
      Overloaded{
          [](const AnyOf<RowType, CollectionType, XmlType, SpatialType, IntervalType, DurationType> auto&) {
            return false;
          },
          [](const NamedType& named) { return is_comparable(named.base); },
          [](const AnyOf<CharacterType, BinaryType, DecimalType, IntegerType, FloatType, BooleanType,
                         DateType, TimeType, TimestampType, UuidType, BitStringType, EnumType,
                         HierarchyIdType> auto&) { return true; },
      },
      type.variant());
}

}  // namespace

std::optional<std::string_view> key_obstacle(const Table& table, std::span<const std::string> columns,
                                             const MappingOptions& options) {
  for (const std::string& name : columns) {
    const Column* column = find_column(table, name);
    if (column == nullptr) return "one of its columns is not exported";
    if (!is_comparable(column->type)) return "XML Schema cannot compare its values";
    if (options.nulls == Nulls::nil && may_be_null(*column, options))
      return "Xerces and libxml2 take xsi:nil for a value; use --nulls absent";
  }
  return std::nullopt;
}

bool can_refer(const SqlType& child, const SqlType& parent) {
  const SqlType& a = child.underlying();
  const SqlType& b = parent.underlying();
  if (a.is<IntegerType, DecimalType>()) return b.is<IntegerType, DecimalType>();
  if (a.is<FloatType>() && b.is<FloatType>())
    return is_single_precision(*a.as<FloatType>()) == is_single_precision(*b.as<FloatType>());
  return a.variant().index() == b.variant().index();
}

}  // namespace sqlxml
