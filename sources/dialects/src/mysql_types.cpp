#include "sources/dialects/internal/mysql_types.hpp"

#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/internal/type_rules.hpp"

namespace sqlxml {
namespace {

// TINYINT(1) and BOOLEAN can hold any byte, so they are not booleans. TIMESTAMP is a point in time, which we
// read in UTC.
constexpr auto mysql_rules = std::to_array<TypeRule>({
    {"TINYINT|INT1|BOOL|BOOLEAN", "TINYINT"},
    {"SMALLINT|INT2", "SMALLINT"},
    {"MEDIUMINT|MIDDLEINT|INT3", "MEDIUMINT"},
    {"INT|INTEGER|INT4", "INTEGER"},
    {"BIGINT|INT8", "BIGINT"},
    {"SERIAL", "BIGINT UNSIGNED"},
    {"DECIMAL|DEC|NUMERIC|FIXED", "DECIMAL(10,0)", "DECIMAL($)"},
    {"FLOAT|FLOAT4", "REAL"},
    {"DOUBLE|DOUBLE PRECISION|REAL|FLOAT8", "DOUBLE PRECISION"},
    {"BIT", "BIT(1)", "BIT($)"},
    {"CHAR|CHARACTER|NCHAR|NATIONAL CHAR|NATIONAL CHARACTER", "CHAR(1)", "CHAR($)"},
    {"VARCHAR|CHARACTER VARYING|CHAR VARYING|NVARCHAR|NATIONAL VARCHAR|NCHAR VARYING", "VARCHAR",
     "VARCHAR($)"},
    {"TINYTEXT", "CLOB(255)"},
    {"TEXT", "CLOB(65535)", "CLOB($)"},
    {"MEDIUMTEXT|LONG|LONG VARCHAR", "CLOB(16777215)"},
    {"LONGTEXT", "CLOB(4294967295)"},
    {"BINARY", "BINARY(1)", "BINARY($)"},
    {"VARBINARY", "VARBINARY", "VARBINARY($)"},
    {"TINYBLOB", "BLOB(255)"},
    {"BLOB", "BLOB(65535)", "BLOB($)"},
    {"MEDIUMBLOB|LONG VARBINARY", "BLOB(16777215)"},
    {"LONGBLOB", "BLOB(4294967295)"},
    {"DATE", "DATE"},
    {"TIME", "TIME(0)", "TIME($)"},
    {"DATETIME", "TIMESTAMP(0)", "TIMESTAMP($)"},
    {"TIMESTAMP", "TIMESTAMP(0) WITH TIME ZONE", "TIMESTAMP($) WITH TIME ZONE"},
    {"ENUM", "VARCHAR", "ENUM($)"},
    {"JSON", "JSON"},
    {"UUID", "UUID"},
    {.names = "YEAR", .without_arguments = "SMALLINT", .is_native = true},
    {.names = "SET", .without_arguments = "VARCHAR", .is_native = true},
    {.names = "GEOMETRY|POINT|LINESTRING|POLYGON|MULTIPOINT|MULTILINESTRING|MULTIPOLYGON|GEOMETRYCOLLECTION|"
              "GEOMCOLLECTION|VECTOR",
     .without_arguments = "BLOB",
     .is_native = true},
});

bool take_last_word(std::string& name, std::string_view word) {
  if (!name.ends_with(" " + std::string(word))) return false;
  name.resize(name.size() - word.size() - 1);
  return true;
}

/// Rewrites the labels of an ENUM, which MySQL shows with backslash escapes, as standard string literals.
std::string with_standard_literals(std::string_view text) {
  constexpr std::string_view letters = "0nrtZb";
  constexpr std::string_view meanings{"\0\n\r\t\x1A\b", letters.size()};
  std::string standard;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\' || i + 1 == text.size()) {
      standard += text[i];
      continue;
    }
    ++i;
    const std::size_t known = letters.find(text[i]);
    if (known != std::string_view::npos) {
      standard += meanings[known];
    } else if (text[i] == '\'') {
      standard += "''";
    } else {
      standard += text[i];
    }
  }
  return standard;
}

}  // namespace

std::optional<SqlType> mysql_type(std::string_view declaration) {
  // MariaDB ends some declarations with a comment, as in "datetime /* mariadb-5.3 */".
  if (declaration.ends_with("*/")) declaration = declaration.substr(0, declaration.rfind("/*"));
  TypeDeclaration parts = TypeDeclaration::parse(declaration);
  const bool is_zerofill = take_last_word(parts.name, "ZEROFILL");
  const bool is_unsigned = take_last_word(parts.name, "UNSIGNED") || is_zerofill;
  take_last_word(parts.name, "SIGNED");
  if (parts.name == "ENUM") parts.arguments = with_standard_literals(parts.arguments);
  if (parts.name == "FLOAT" && parse_integer<int>(parts.arguments) > single_precision_bits)
    parts.name = "DOUBLE";

  std::optional<SqlType> type = apply_type_rules(mysql_rules, parts);
  const auto* integer = type ? type->as<IntegerType>() : nullptr;
  if (integer != nullptr && is_unsigned) return IntegerType{integer->keyword, integer->bits, true};
  return type;
}

}  // namespace sqlxml
