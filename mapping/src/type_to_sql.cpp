// Writes a type as SQL, in a form that type_parser.cpp reads back.
#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

template <class Enum>
std::string choose(Enum value, std::initializer_list<std::string_view> words) {
  return std::string(std::data(words)[static_cast<std::size_t>(value)]);
}

std::string field_name(IntervalField field) {
  return std::string(interval_field_names.at(static_cast<std::size_t>(field)));
}

std::string zone_clause(bool with_zone) { return with_zone ? " WITH TIME ZONE" : ""; }

std::string in_parentheses(const std::optional<std::uint64_t>& number) {
  return number ? fmt::format("({})", *number) : "";
}

/// Quotes a name only if the parser would not read it back as it is. The parser keeps a bare word's letter
/// case.
std::string spell_name(std::string_view name) {
  const bool is_word = !name.empty() && !is_digit(name.front()) && std::ranges::all_of(name, [](char c) {
    return is_letter(c) || is_digit(c) || c == '_';
  });
  return is_word ? std::string(name) : enclose(name, '"');
}

std::string spell_character(const CharacterType& type) {
  std::string sql = designator(type) + in_parentheses(type.length);
  if (!type.character_set.empty()) sql += " CHARACTER SET " + spell_name(type.character_set);
  if (!type.collation.empty()) sql += " COLLATE " + spell_name(type.collation);
  return sql;
}

std::string spell_interval(const IntervalType& type) {
  if (type.first == IntervalField::second) {
    return fmt::format("INTERVAL SECOND({},{})", type.leading_digits, type.fraction_digits);
  }
  std::string sql = fmt::format("INTERVAL {}({})", field_name(type.first), type.leading_digits);
  if (type.last != type.first) sql += " TO " + field_name(type.last);
  if (type.last == IntervalField::second) sql += fmt::format("({})", type.fraction_digits);
  return sql;
}

template <class Items, class Format>
std::string spell_list(std::string_view keyword, const Items& items, Format format_item) {
  std::vector<std::string> parts(items.size());
  std::ranges::transform(items, parts.begin(), format_item);
  return fmt::format("{}({})", keyword, fmt::join(parts, ", "));
}

}  // namespace

std::string designator(const CharacterType& type) { return choose(type.form, {"CHAR", "VARCHAR", "CLOB"}); }
std::string designator(const BinaryType& type) { return choose(type.form, {"BINARY", "VARBINARY", "BLOB"}); }
std::string designator(const DecimalType& type) { return choose(type.keyword, {"NUMERIC", "DECIMAL"}); }
std::string designator(const FloatType& type) {
  return choose(type.keyword, {"REAL", "DOUBLE PRECISION", "FLOAT"});
}
std::string designator(const TimeType& type) { return "TIME" + zone_clause(type.with_zone); }
std::string designator(const TimestampType& type) { return "TIMESTAMP" + zone_clause(type.with_zone); }
std::string designator(const BitStringType& type) {
  return type.form == StringForm::fixed ? "BIT" : "VARBIT";
}

std::string designator(const IntegerType& type) {
  return choose(type.keyword, {"TINYINT", "SMALLINT", "MEDIUMINT", "INTEGER", "BIGINT"}) +
         (type.is_unsigned ? " UNSIGNED" : "");
}

std::string designator(const IntervalType& type) {
  return "INTERVAL " + field_name(type.first) +
         (type.last == type.first ? "" : " TO " + field_name(type.last));
}

std::string to_sql(const SqlType& type) {
  return std::visit<std::string>(
      Overloaded{
          [](const CharacterType& t) { return spell_character(t); },
          [](const BinaryType& t) { return designator(t) + in_parentheses(t.length); },
          [](const BitStringType& t) { return designator(t) + in_parentheses(t.length); },
          [](const DecimalType& t) {
            return designator(t) + (t.precision ? fmt::format("({},{})", *t.precision, t.scale) : "");
          },
          [](const IntegerType& t) { return designator(t); },
          [](const FloatType& t) {
            return t.keyword == FloatType::Keyword::float_n ? fmt::format("FLOAT({})", t.precision)
                                                            : designator(t);
          },
          [](const BooleanType&) { return "BOOLEAN"; },
          [](const DateType&) { return "DATE"; },
          [](const TimeType& t) {
            return fmt::format("TIME({}){}", t.fraction_digits, zone_clause(t.with_zone));
          },
          [](const TimestampType& t) {
            return fmt::format("TIMESTAMP({}){}", t.fraction_digits, zone_clause(t.with_zone));
          },
          [](const IntervalType& t) { return spell_interval(t); },
          [](const DurationType& t) { return fmt::format("INTERVAL({})", t.fraction_digits); },
          [](const XmlType&) { return "XML"; },
          [](const UuidType&) { return "UUID"; },
          [](const SpatialType& t) {
            return choose(t.kind, {"GEOMETRY", "GEOGRAPHY"});
          },
          [](const HierarchyIdType&) { return "HIERARCHYID"; },
          [](const EnumType& t) {
            return spell_list("ENUM", t.labels,
                              [](const std::string& label) { return enclose(label, '\''); });
          },
          [](const NamedType& t) {
            if (t.kind == NamedType::Kind::native) return t.name.local;
            return spell_name(t.name.schema) + "." + spell_name(t.name.local);
          },
          [](const RowType& t) {
            return spell_list("ROW", t.fields,
                              [](const Field& f) { return spell_name(f.name) + " " + to_sql(f.type); });
          },
          [](const CollectionType& t) {
            if (t.kind == CollectionType::Kind::multiset) return to_sql(t.element) + " MULTISET";
            return to_sql(t.element) + " ARRAY" +
                   (t.max_elements ? fmt::format("[{}]", *t.max_elements) : "");
          },
      },
      type.variant());
}

}  // namespace sqlxml
