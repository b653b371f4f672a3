// The SQL types for the columns of a query, from what the protocol says of them.

#include "sources/mysql/src/reading/result_types.hpp"

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml::mysql {
namespace {

constexpr unsigned binary_character_set = 63;

/// MariaDB names the types that the protocol has no code for, such as UUID and POINT.
std::string extended_type_name(const MYSQL_FIELD& field) {
  MARIADB_CONST_STRING name{};
  mariadb_field_attr(&name, &field, MARIADB_FIELD_ATTR_DATA_TYPE_NAME);
  return name.length == 0 ? "" : std::string(name.str, name.length);
}

/// The length of a decimal counts its sign and its point.
std::string decimal_declaration(const MYSQL_FIELD& field) {
  const unsigned long marks = ((field.flags & UNSIGNED_FLAG) != 0 ? 0U : 1U) + (field.decimals > 0 ? 1U : 0U);
  const unsigned long digits = field.length - std::min(marks, field.length);
  return fmt::format("decimal({},{})", std::max<unsigned long>({digits, field.decimals, 1}), field.decimals);
}

/// The server's lengths for the strings of expressions are guesses, so no string gets one.
std::string declaration_of(const MYSQL_FIELD& field) {
  if (std::string name = extended_type_name(field); !name.empty()) return name;
  const std::string sign = (field.flags & UNSIGNED_FLAG) != 0 ? " unsigned" : "";
  switch (field.type) {
    case MYSQL_TYPE_TINY: return "tinyint" + sign;
    case MYSQL_TYPE_SHORT: return "smallint" + sign;
    case MYSQL_TYPE_INT24: return "mediumint" + sign;
    case MYSQL_TYPE_LONG: return "int" + sign;
    case MYSQL_TYPE_LONGLONG: return "bigint" + sign;
    case MYSQL_TYPE_DECIMAL:
    case MYSQL_TYPE_NEWDECIMAL: return decimal_declaration(field);
    case MYSQL_TYPE_FLOAT: return "float";
    case MYSQL_TYPE_DOUBLE: return "double";
    case MYSQL_TYPE_BIT: return fmt::format("bit({})", field.length);
    case MYSQL_TYPE_YEAR: return "year";
    case MYSQL_TYPE_DATE: return "date";
    case MYSQL_TYPE_TIME: return fmt::format("time({})", fraction_digits_of(field));
    case MYSQL_TYPE_DATETIME: return fmt::format("datetime({})", fraction_digits_of(field));
    case MYSQL_TYPE_TIMESTAMP: return fmt::format("timestamp({})", fraction_digits_of(field));
    case MYSQL_TYPE_JSON: return "json";
    case MYSQL_TYPE_GEOMETRY: return "geometry";
    case MYSQL_TYPE_NULL: return "varchar";
    default: return field.charsetnr == binary_character_set ? "varbinary" : "varchar";
  }
}

}  // namespace

int fraction_digits_of(const MYSQL_FIELD& field) {
  // A greater number means that the server does not know.
  constexpr unsigned max_digits = 6;
  return static_cast<int>(std::min(field.decimals, max_digits));
}

void add_result_column(Table& table, const MYSQL_FIELD& field) {
  const std::string declaration = declaration_of(field);
  add_column(table, {field.name, field.name_length}, mysql_type(declaration), declaration,
             Nullability::nullable);
}

}  // namespace sqlxml::mysql
