#include "schema/src/predefined_types.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

using Number = std::optional<std::int64_t>;

Number either(const Number& first, const Number& second) { return first ? first : second; }

/// A number that is too large for an int stays too large for any type, so that SqlType's constructor refuses
/// it.
int as_int(const Number& number, int otherwise) {
  return static_cast<int>(std::clamp<std::int64_t>(number.value_or(otherwise), -(1 << 30), 1 << 30));
}

/// `type` with other parameters, in the order in which SQL gives them: a length, or a precision and a scale.
SqlType with_numbers(const SqlType& type, const Number& first, const Number& second = {}) {
  return std::visit<SqlType>(
      Overloaded{
          [&](AnyOf<CharacterType, BinaryType, BitStringType> auto t) {
            if (first) t.length = static_cast<std::uint64_t>(*first);
            return t;
          },
          [&](const DecimalType& t) {
            return first ? DecimalType{t.keyword, as_int(first, 0), as_int(second, 0)} : t;
          },
          [&](FloatType t) {
            if (t.keyword == FloatType::Keyword::float_n) t.precision = as_int(first, t.precision);
            return t;
          },
          [&](IntervalType t) {
            t.leading_digits = as_int(first, t.leading_digits);
            t.fraction_digits = as_int(second, t.fraction_digits);
            return t;
          },
          [&](AnyOf<TimeType, TimestampType, DurationType> auto t) {
            t.fraction_digits = as_int(first, t.fraction_digits);
            return t;
          },
          [&](const AnyOf<IntegerType, BooleanType, DateType, XmlType, UuidType, EnumType, SpatialType,
                          HierarchyIdType, NamedType, RowType, CollectionType> auto&) { return type; },
      },
      type.variant());
}

/// The SQL type for some built-in types of XML Schema, before any facets narrow it.
struct BuiltIn {
  std::string_view names;
  std::string_view sql;
};

constexpr auto built_in_types = std::to_array<BuiltIn>({
    {"string normalizedString token language Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES "
     "anyURI QName NOTATION gYear gYearMonth gMonth gMonthDay gDay anySimpleType",
     "VARCHAR"},
    {"base64Binary hexBinary", "BLOB"},
    {"decimal integer nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger", "NUMERIC"},
    {"byte", "TINYINT"},
    {"short", "SMALLINT"},
    {"int", "INTEGER"},
    {"long", "BIGINT"},
    {"unsignedByte", "TINYINT UNSIGNED"},
    {"unsignedShort", "SMALLINT UNSIGNED"},
    {"unsignedInt", "INTEGER UNSIGNED"},
    {"unsignedLong", "BIGINT UNSIGNED"},
    {"float", "REAL"},
    {"double", "DOUBLE PRECISION"},
    {"boolean", "BOOLEAN"},
    {"date", "DATE"},
    {"time", "TIME(6)"},
    {"dateTime", "TIMESTAMP(6)"},
    {"dateTimeStamp", "TIMESTAMP(6) WITH TIME ZONE"},
    {"duration", "INTERVAL(6)"},
    {"yearMonthDuration", "INTERVAL YEAR(9) TO MONTH"},
    {"dayTimeDuration", "INTERVAL DAY(10) TO SECOND(6)"},
    {"anyType", "XML"},
});

Number facet(const XsdNode& restriction, std::string_view name) {
  const XsdNode* node = restriction.child(name);
  return node == nullptr ? std::nullopt : node->number("value");
}

std::string_view facet_text(const XsdNode& restriction, std::string_view name) {
  const XsdNode* node = restriction.child(name);
  return node == nullptr ? "" : node->attribute("value");
}

/// Takes a time's precision and zone from an xs:pattern. It understands only what 9.5 writes there: a count
/// of digits after the seconds, and the plus or minus of an offset.
template <class Type>
SqlType with_pattern(Type type, std::string_view pattern) {
  type.with_zone = type.with_zone || contains(pattern, "+|-") || contains(pattern, "+-]");
  constexpr std::string_view fraction = R"(.\p{Nd}{)";
  if (const std::size_t at = pattern.find(fraction); at != std::string_view::npos) {
    pattern.remove_prefix(at + fraction.size());
    take(pattern, "1,");
    type.fraction_digits = parse_integer<int>(take_digits(pattern)).value_or(type.fraction_digits);
  } else if (!pattern.empty() && !contains(pattern, ".")) {
    type.fraction_digits = 0;
  }
  return type;
}

SqlType number_type(std::string_view base, const XsdNode& restriction) {
  const Number digits = facet(restriction, "xs:totalDigits");
  const Number scale = base == "decimal" ? facet(restriction, "xs:fractionDigits") : 0;
  if (base != "decimal") {
    for (const std::string_view name : {"SMALLINT", "INTEGER", "BIGINT"}) {
      SqlType type = SqlType::parse(name);
      const auto holds = [&](std::string_view bound) {
        return cast(facet_text(restriction, bound), *type.as<IntegerType>()).has_value();
      };
      if (holds("xs:minInclusive") && holds("xs:maxInclusive")) return type;
    }
  }
  return with_numbers(DecimalType{}, scale ? digits : std::nullopt, scale);
}

}  // namespace

std::optional<SqlType> annotated_type(const XsdNode& node) {
  const XsdNode* extension = node.annotation("ext:type");
  if (extension != nullptr && !extension->attribute("sql").empty())
    return SqlType::parse(extension->attribute("sql"));
  const XsdNode* note = node.annotation("sqlxml:sqltype");
  if (note == nullptr || note->attribute("kind") != "PREDEFINED") return std::nullopt;

  const SqlType type = SqlType::parse(note->attribute("name"));
  const Number scale = note->number("scale");
  if (type.is<TimeType, TimestampType>()) return with_numbers(type, scale);
  if (type.is<IntervalType>()) return with_numbers(type, note->number("leadingPrecision"), scale);
  if (type.is<DecimalType, FloatType>())
    return with_numbers(type, either(note->number("userPrecision"), note->number("precision")), scale);
  SqlType sized = with_numbers(type, either(note->number("length"), note->number("maxLength")));
  const auto* text = sized.as<CharacterType>();
  if (text == nullptr) return sized;
  return CharacterType{text->form, text->length, std::string(note->attribute("characterSetName")),
                       std::string(note->attribute("collation"))};
}

std::optional<SqlType> type_of_name(std::string_view name) {
  std::string designator;
  std::vector<Number> numbers;
  do {
    const std::string_view part = take_while(name, [](char c) { return c != '_'; });
    if (const Number number = parse_integer<std::int64_t>(part)) {
      numbers.push_back(number);
    } else {
      designator += fmt::format("{} ", part == "WTZ" ? "WITH TIME ZONE" : part);
    }
  } while (take(name, '_'));
  numbers.resize(2);
  try {
    return with_numbers(SqlType::parse(designator), numbers[0], numbers[1]);
  } catch (const Error&) {
    return std::nullopt;
  }
}

SqlType type_of_facets(std::string_view base, const XsdNode& restriction) {
  take(base, "xs:");
  const auto* built_in = std::ranges::find_if(
      built_in_types, [&](const BuiltIn& entry) { return is_one_of(base, entry.names); });
  if (built_in == built_in_types.end()) throw Error(fmt::format("XML Schema has no type xs:{}", base));
  SqlType type = SqlType::parse(built_in->sql);
  const Number exact_length = facet(restriction, "xs:length");
  const Number length = either(exact_length, facet(restriction, "xs:maxLength"));
  const std::string_view pattern = facet_text(restriction, "xs:pattern");
  return std::visit<SqlType>(
      Overloaded{
          [&](const CharacterType& t) {
            // NMTOKENS, IDREFS and ENTITIES are lists, whose length counts items and not characters.
            if (base.ends_with('S')) return type;
            return with_numbers(exact_length ? CharacterType{StringForm::fixed, 1} : t, length);
          },
          [&](const BinaryType& t) {
            return with_numbers(exact_length ? BinaryType{StringForm::fixed, 1} : t, length);
          },
          [&](const DecimalType&) { return number_type(base, restriction); },
          [&](const TimeType& t) { return with_pattern(t, pattern); },
          [&](const TimestampType& t) { return with_pattern(t, pattern); },
          [&](const AnyOf<IntegerType, FloatType, BooleanType, DateType, IntervalType, DurationType, XmlType,
                          UuidType, BitStringType, EnumType, SpatialType, HierarchyIdType, NamedType, RowType,
                          CollectionType> auto&) { return type; },
      },
      type.variant());
}

}  // namespace sqlxml
