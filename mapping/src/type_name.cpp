// The names of XML Schema types for SQL types, by 9.4.
#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/text_repair.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

std::string underscored(std::string words) {
  std::ranges::replace(words, ' ', '_');
  return words;
}

std::string suffix(const std::optional<std::uint64_t>& number) {
  return number ? fmt::format("_{}", *number) : "";
}

std::string character_type_name(const CharacterType& type, const MappingOptions& options) {
  const std::optional<std::uint64_t> mapped = mapped_length(type, options);
  if (mapped == type.length) return designator(type) + suffix(type.length);
  // A value can be longer in the document than in SQL, so the name has both lengths: rule 2) f) iii).
  return (type.form == StringForm::large ? "CLOB" : "VARCHAR") + suffix(type.length) + suffix(mapped);
}

/// Rule 19) leaves it to us to name an anonymous type. A hash (FNV-1a) of its SQL is the same in every XSD.
std::string identifier_of(const SqlType& type) {
  std::uint32_t hash = 2'166'136'261;
  for (const char c : to_sql(type)) hash = (hash ^ octet(c)) * 16'777'619;
  return fmt::format("h{:08x}", hash);
}

std::string named_type_name(const NamedType& type, Compat compat) {
  const auto& [catalog, schema, local] = type.name;
  if (type.kind == NamedType::Kind::native) {
    // The labels of MySQL's SET are in its annotation, and would make a very long name.
    const std::string name = local.starts_with("set(") ? "SET" : underscored(to_upper(local));
    return escape_identifier(name, Escaping::full, compat);
  }
  const std::string_view kind = type.kind == NamedType::Kind::domain ? "Domain" : "UDT";
  return escape_multipart_name(std::array<std::string_view, 4>{kind, catalog, schema, local}, compat);
}

}  // namespace

std::optional<std::uint64_t> mapped_length(const CharacterType& type, const MappingOptions& options) {
  if (!type.length) return std::nullopt;
  if (options.invalid_chars == InvalidChars::escape) return *type.length * escape_size;
  return *type.length * (options.compat == Compat::dotnet ? 2 : 1);
}

std::string xml_type_name(const SqlType& type, const MappingOptions& options) {
  return std::visit<std::string>(
      Overloaded{
          [&](const CharacterType& t) { return character_type_name(t, options); },
          [](const BinaryType& t) { return designator(t) + suffix(t.length); },
          [](const BitStringType& t) { return designator(t) + suffix(t.length); },
          [](const DecimalType& t) {
            return designator(t) + (t.precision ? fmt::format("_{}_{}", *t.precision, t.scale) : "");
          },
          [](const IntegerType& t) { return underscored(designator(t)); },
          [](const FloatType& t) -> std::string {
            if (t.keyword == FloatType::Keyword::float_n) return fmt::format("FLOAT_{}", t.precision);
            return t.keyword == FloatType::Keyword::real ? "REAL" : "DOUBLE";
          },
          [](const BooleanType&) { return "BOOLEAN"; },
          [](const DateType&) { return "DATE"; },
          [](const TimeType& t) {
            return fmt::format("TIME{}_{}", t.with_zone ? "_WTZ" : "", t.fraction_digits);
          },
          [](const TimestampType& t) {
            return fmt::format("TIMESTAMP{}_{}", t.with_zone ? "_WTZ" : "", t.fraction_digits);
          },
          [](const IntervalType& t) {
            const std::string name = fmt::format("{}_{}", underscored(designator(t)), t.leading_digits);
            return t.last == IntervalField::second ? fmt::format("{}_{}", name, t.fraction_digits) : name;
          },
          [](const DurationType& t) { return fmt::format("INTERVAL_{}", t.fraction_digits); },
          [](const XmlType&) { return "XML"; },
          [](const UuidType&) { return "UUID"; },
          [](const SpatialType& t) { return to_sql(t); },
          [](const HierarchyIdType& t) { return to_sql(t); },
          [&](const EnumType&) { return "Enum." + identifier_of(type); },
          [&](const RowType&) { return "Row." + identifier_of(type); },
          [&](const NamedType& t) { return named_type_name(t, options.compat); },
          [&](const CollectionType& t) {
            const std::string kind =
                t.kind == CollectionType::Kind::array ? "Array" + suffix(t.max_elements) : "Multiset";
            return kind + "." + xml_type_name(t.element, options);
          },
      },
      type.variant());
}

}  // namespace sqlxml
