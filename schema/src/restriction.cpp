#include "schema/src/restriction.hpp"

#include <fmt/format.h>

#include "base/internal/overloaded.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/text_repair.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

/// Xerces and .NET cannot compile a longer length. The annotation still has it.
constexpr std::uint64_t max_length_facet = 2'147'483'647;
constexpr int binxml1_fraction_digits = 3;

constexpr std::string_view date_pattern = R"(\p{Nd}{4}-\p{Nd}{2}-\p{Nd}{2})";
constexpr std::string_view clock_pattern = R"(\p{Nd}{2}:\p{Nd}{2}:\p{Nd}{2})";
constexpr std::string_view offset_pattern = R"((\+|-)\p{Nd}{2}:\p{Nd}{2})";
constexpr std::string_view uuid_pattern = "[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}";

XsdAttribute length_facet(bool is_exact, const std::optional<std::uint64_t>& length) {
  return {is_exact ? "xs:length" : "xs:maxLength",
          length > max_length_facet ? std::nullopt : text_if_set(length)};
}

Restriction patterned(std::string base, std::string_view pattern) {
  return {std::move(base), {{"xs:pattern", std::string(pattern)}}};
}

std::string digits_pattern(int count) { return fmt::format(R"(\p{{Nd}}{{{}}})", count); }

std::string fraction_pattern(int digits) { return digits == 0 ? "" : R"(\.)" + digits_pattern(digits); }

bool allows_dotnet_dates(const MappingOptions& options) {
  return options.binxml1_dates || options.compat == Compat::dotnet;
}

std::string time_pattern(int digits, bool with_zone, const MappingOptions& options) {
  if (!allows_dotnet_dates(options)) {
    return fmt::format("{}{}{}", clock_pattern, fraction_pattern(digits), with_zone ? offset_pattern : "");
  }
  const int most_digits = options.binxml1_dates ? std::max(digits, binxml1_fraction_digits) : digits;
  return fmt::format("{}{}{}", clock_pattern,
                     digits == 0 ? "" : fmt::format(R"((\.\p{{Nd}}{{1,{}}})?)", most_digits),
                     with_zone ? fmt::format("(Z|{})", offset_pattern) : "Z?");
}

Restriction interval_restriction(const IntervalType& type, XsdVersion version) {
  constexpr std::string_view letters = "YMDHMS";
  const auto first = static_cast<std::size_t>(type.first);
  std::string pattern = "-?P";
  for (std::size_t field = first; field <= static_cast<std::size_t>(type.last); ++field) {
    if (field == std::max(first, static_cast<std::size_t>(IntervalField::hour))) pattern += 'T';
    pattern += digits_pattern(field == first ? type.leading_digits : 2);
    if (letters[field] == 'S') pattern += fraction_pattern(type.fraction_digits);
    pattern += letters[field];
  }
  if (version == XsdVersion::v1_0) return patterned("xs:duration", pattern);
  return patterned(is_year_month(type) ? "xs:yearMonthDuration" : "xs:dayTimeDuration", pattern);
}

/// The first row of Table 3 that holds the range, with a facet for each bound that differs.
Restriction integer_restriction(const IntegerType& type) {
  constexpr std::array<std::string_view, 4> signed_names{"xs:byte", "xs:short", "xs:int", "xs:long"};
  constexpr std::array<std::string_view, 4> unsigned_names{"xs:unsignedByte", "xs:unsignedShort",
                                                           "xs:unsignedInt", "xs:unsignedLong"};
  std::size_t row = 0;
  while ((8 << row) < type.bits) ++row;
  const bool is_narrower = (8 << row) != type.bits;
  return {std::string((type.is_unsigned ? unsigned_names : signed_names).at(row)),
          {{"xs:maxInclusive", text_if(is_narrower, fmt::to_string(max_value(type)))},
           {"xs:minInclusive", text_if(is_narrower && !type.is_unsigned, fmt::to_string(min_value(type)))}}};
}

/// XML Schema has no negative scale, and none above the precision.
Restriction decimal_restriction(const DecimalType& type) {
  if (!type.precision) return {"xs:decimal"};
  const int total_digits = std::max({*type.precision, *type.precision - type.scale, type.scale});
  return {"xs:decimal",
          {{"xs:totalDigits", std::to_string(total_digits)},
           {"xs:fractionDigits", std::to_string(std::max(0, type.scale))}}};
}

Restriction enum_restriction(const EnumType& type, InvalidChars policy) {
  Restriction restriction{"xs:string"};
  for (const std::string& label : type.labels) {
    std::string mapped;
    repair_text(mapped, label, policy);
    restriction.facets.push_back({"xs:enumeration", mapped});
  }
  return restriction;
}

}  // namespace

Restriction restriction_of(const SqlType& type, const MappingOptions& options) {
  return std::visit(
      Overloaded{
          [&](const CharacterType& t) {
            const std::optional<std::uint64_t> length = mapped_length(t, options);
            return Restriction{"xs:string",
                               {length_facet(t.form == StringForm::fixed && length == t.length, length)}};
          },
          [&](const BinaryType& t) {
            const bool is_hex = options.binary == BinaryEncoding::hex;
            return Restriction{is_hex ? "xs:hexBinary" : "xs:base64Binary", {length_facet(false, t.length)}};
          },
          [](const DecimalType& t) { return decimal_restriction(t); },
          [](const IntegerType& t) { return integer_restriction(t); },
          [](const FloatType& t) { return Restriction{is_single_precision(t) ? "xs:float" : "xs:double"}; },
          [](const BooleanType&) { return Restriction{"xs:boolean"}; },
          [&](const DateType&) {
            return patterned("xs:date",
                             fmt::format("{}{}", date_pattern, allows_dotnet_dates(options) ? "Z?" : ""));
          },
          [&](const TimeType& t) {
            return patterned("xs:time", time_pattern(t.fraction_digits, t.with_zone, options));
          },
          [&](const TimestampType& t) {
            return patterned(
                "xs:dateTime",
                fmt::format("{}T{}", date_pattern, time_pattern(t.fraction_digits, t.with_zone, options)));
          },
          [&](const IntervalType& t) { return interval_restriction(t, options.xsd_version); },
          [](const DurationType& t) {
            return patterned("xs:duration", fmt::format("[^.S]+({}S)?", fraction_pattern(t.fraction_digits)));
          },
          [](const UuidType&) { return patterned("xs:string", uuid_pattern); },
          [](const HierarchyIdType&) { return patterned("xs:string", hierarchy_path_pattern); },
          [](const BitStringType& t) {
            return Restriction{
                "xs:string", {length_facet(t.form == StringForm::fixed, t.length), {"xs:pattern", "[01]*"}}};
          },
          [&](const EnumType& t) { return enum_restriction(t, options.invalid_chars); },
          [&](const AnyOf<XmlType, SpatialType, NamedType, RowType, CollectionType> auto&) -> Restriction {
            throw Error::usage(to_sql(type) + " is not a predefined simple type");
          },
      },
      type.variant());
}

}  // namespace sqlxml
