#include "sources/script/src/loading/literal_writer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/numeral.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/recast.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml::script {
namespace {

/// Makes an INTERVAL literal from an xs:duration, which must have every field of the type.
std::string interval_literal(std::string_view duration, const IntervalType& type) {
  std::string text = take(duration, '-') ? "-" : "";
  for (auto field = static_cast<std::size_t>(type.first); field <= static_cast<std::size_t>(type.last);
       ++field) {
    if (field > static_cast<std::size_t>(type.first)) text += std::string_view(" -  ::")[field];
    take_while(duration, [](char c) { return is_letter(c); });
    text += take_while(duration, [](char c) { return !is_letter(c); });
  }
  return fmt::format("INTERVAL '{}' {}", text, to_sql(type).substr(std::string_view("INTERVAL ").size()));
}

/// A value with a zone is written as a CAST, because PostgreSQL would drop the zone from a standard TIMESTAMP
/// '...' literal.
std::string datetime_literal(std::string text, const SqlType& type) {
  std::ranges::replace(text, 'T', ' ');
  const std::string sql = to_sql(type);
  if (contains(sql, "ZONE")) return fmt::format("CAST('{}' AS {})", text, sql);
  return fmt::format("{} '{}'", sql.substr(0, sql.find('(')), text);
}

std::string scalar_literal(std::string_view text, const SqlType& type) {
  return std::visit<std::string>(
      Overloaded{
          [&](const BinaryType&) { return fmt::format("X'{}'", text); },
          [&](const BitStringType&) { return fmt::format("B'{}'", text); },
          [&](const BooleanType&) { return to_upper(text); },
          [&](const AnyOf<IntegerType, DecimalType, FloatType> auto&) {
            // NaN, the infinities and negative zero have no numeric literal, so they are written as strings.
            return Numeral::parse(text) && text != "-0" ? std::string(text) : delimited(text, '\'');
          },
          [&](const AnyOf<DateType, TimeType, TimestampType> auto&) {
            return datetime_literal(std::string(text), type);
          },
          [&](const IntervalType& t) { return interval_literal(text, t); },
          [&](const XmlType&) {
            return fmt::format("XMLPARSE(CONTENT {} PRESERVE WHITESPACE)", delimited(text, '\''));
          },
          [&](const AnyOf<CharacterType, DurationType, UuidType, EnumType, SpatialType, HierarchyIdType,
                          NamedType, RowType, CollectionType> auto&) { return delimited(text, '\''); },
      },
      type.variant());
}

}  // namespace

std::string delimited(std::string_view text, char mark) {
  const auto is_control = [](char c) { return octet(c) < ' '; };
  if (std::ranges::none_of(text, is_control)) return enclose(text, mark);
  std::string escaped;
  for (const char c : text)
    escaped += is_control(c) || c == '\\' ? fmt::format("\\{:04X}", octet(c)) : std::string(1, c);
  return "U&" + enclose(escaped, mark);
}

void append_literal(std::string& out, const Value& value, const SqlType& type) {
  const SqlType& base = type.underlying();
  const auto* members = std::get_if<Members>(&value);
  if (members == nullptr) {
    std::string scratch;
    out += is_null(value) ? "NULL" : scalar_literal(stored_text(value, base, scratch), base);
    return;
  }
  const auto* collection = base.as<CollectionType>();
  if (collection == nullptr) {
    out += "ROW(";
  } else {
    out += collection->kind == CollectionType::Kind::array ? "ARRAY[" : "MULTISET[";
  }
  for (std::size_t i = 0; i < members->count; ++i) {
    if (i > 0) out += ", ";
    append_literal(out, members->first[i], member_type(base, i));
  }
  out += collection == nullptr ? ')' : ']';
}

}  // namespace sqlxml::script
