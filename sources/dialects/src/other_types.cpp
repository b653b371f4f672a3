#include "sources/dialects/internal/other_types.hpp"

#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "sources/internal/type_rules.hpp"

namespace sqlxml {
namespace {

// In SQL Server, TIMESTAMP is a row's version number and not a time.
constexpr auto sql_server_rules = std::to_array<TypeRule>({
    {"BIT", "BOOLEAN"},
    {"TINYINT", "TINYINT UNSIGNED"},
    {"SMALLINT", "SMALLINT"},
    {"INT|INTEGER", "INTEGER"},
    {"BIGINT", "BIGINT"},
    {"DECIMAL|DEC", "DECIMAL(18,0)", "DECIMAL($)"},
    {"NUMERIC", "NUMERIC(18,0)", "NUMERIC($)"},
    {"REAL", "REAL"},
    {"FLOAT|DOUBLE PRECISION", "DOUBLE PRECISION", "FLOAT($)"},
    {"CHAR|CHARACTER|NCHAR|NATIONAL CHAR|NATIONAL CHARACTER", "CHAR(1)", "CHAR($)"},
    {"VARCHAR|NVARCHAR|CHAR VARYING|CHARACTER VARYING|NATIONAL CHAR VARYING|NATIONAL CHARACTER VARYING",
     "VARCHAR(1)", "VARCHAR($)"},
    {"TEXT|NTEXT", "CLOB"},
    {"SYSNAME", "VARCHAR(128)"},
    {"BINARY", "BINARY(1)", "BINARY($)"},
    {"VARBINARY|BINARY VARYING", "VARBINARY(1)", "VARBINARY($)"},
    {"IMAGE", "BLOB"},
    {"TIMESTAMP|ROWVERSION", "BINARY(8)"},
    {"DATE", "DATE"},
    {"TIME", "TIME(7)", "TIME($)"},
    {"SMALLDATETIME", "TIMESTAMP(0)"},
    {"DATETIME", "TIMESTAMP(3)"},
    {"DATETIME2", "TIMESTAMP(7)", "TIMESTAMP($)"},
    {"DATETIMEOFFSET", "TIMESTAMP(7) WITH TIME ZONE", "TIMESTAMP($) WITH TIME ZONE"},
    {"UNIQUEIDENTIFIER", "UUID"},
    {"XML", "XML"},
    {"JSON", "JSON"},
    {.names = "MONEY", .without_arguments = "DECIMAL(19,4)", .is_native = true},
    {.names = "SMALLMONEY", .without_arguments = "DECIMAL(10,4)", .is_native = true},
    {"GEOMETRY", "GEOMETRY"},
    {"GEOGRAPHY", "GEOGRAPHY"},
    {"HIERARCHYID", "HIERARCHYID"},
});

// In Oracle, DATE has a time of day, and the integer types and FLOAT are all kinds of NUMBER.
constexpr auto oracle_rules = std::to_array<TypeRule>({
    {"NUMBER", "NUMERIC", "NUMERIC($)"},
    {"NUMERIC|DECIMAL|DEC", "NUMERIC(38,0)", "NUMERIC($)"},
    {"INTEGER|INT|SMALLINT", "NUMERIC(38,0)"},
    {"FLOAT|REAL|DOUBLE PRECISION", "NUMERIC"},
    {"BINARY_FLOAT", "REAL"},
    {"BINARY_DOUBLE", "DOUBLE PRECISION"},
    {"VARCHAR2|NVARCHAR2", "VARCHAR", "VARCHAR($)"},
    {"LONG", "CLOB"},
    {"RAW", "VARBINARY", "VARBINARY($)"},
    {"LONG RAW", "BLOB"},
    {"DATE", "TIMESTAMP(0)"},
    {"TIMESTAMP WITH LOCAL TIME ZONE", "TIMESTAMP(6) WITH TIME ZONE", "TIMESTAMP($) WITH TIME ZONE"},
    {"XMLTYPE", "XML"},
});

constexpr auto db2_rules = std::to_array<TypeRule>({
    {"DECIMAL|DEC|NUMERIC|NUM", "DECIMAL(5,0)", "DECIMAL($)"},
    {"DECFLOAT", "NUMERIC"},
    {"GRAPHIC", "CHAR(1)", "CHAR($)"},
    {"VARGRAPHIC", "VARCHAR", "VARCHAR($)"},
    {"LONG VARCHAR|LONG VARGRAPHIC", "CLOB"},
    {"CLOB|DBCLOB", "CLOB(1M)", "CLOB($)"},
    {"BLOB", "BLOB(1M)", "BLOB($)"},
    {"CHAR FOR BIT DATA|CHARACTER FOR BIT DATA", "BINARY(1)", "BINARY($)"},
    {"VARCHAR FOR BIT DATA|LONG VARCHAR FOR BIT DATA", "VARBINARY", "VARBINARY($)"},
});

constexpr auto standard_rules = std::to_array<TypeRule>({{"DECFLOAT", "NUMERIC"}});

/// The first words of the types that SqlType::parse reads, except ROW.
constexpr std::string_view standard_words =
    "CHAR CHARACTER VARCHAR NCHAR NVARCHAR NATIONAL CLOB NCLOB TEXT BINARY VARBINARY BLOB BIT VARBIT NUMERIC "
    "DECIMAL DEC TINYINT SMALLINT MEDIUMINT INT INTEGER BIGINT REAL DOUBLE FLOAT BOOLEAN DATE TIME TIMESTAMP "
    "INTERVAL XML UUID JSON ENUM GEOMETRY GEOGRAPHY HIERARCHYID";

/// Drops the unit of a length, as in VARCHAR2(10 BYTE). The result is in upper case.
std::string without_units(std::string_view declaration) {
  std::string text = to_upper(declaration);
  for (const std::string_view unit : {" BYTE)", " CHAR)", " CODEUNITS16)", " CODEUNITS32)"}) {
    if (const std::size_t at = text.find(unit); at != std::string::npos) text.replace(at, unit.size(), ")");
  }
  return text;
}

}  // namespace

std::optional<SqlType> standard_type(std::string_view declaration) {
  const TypeDeclaration parts = TypeDeclaration::parse(declaration);
  if (parts.name == "XML") return XmlType{};
  if (!is_one_of(parts.name.substr(0, parts.name.find(' ')), standard_words))
    return apply_type_rules(standard_rules, parts);
  return SqlType::parse(declaration);
}

std::optional<SqlType> sql_server_type(std::string_view declaration) {
  TypeDeclaration parts = TypeDeclaration::parse(declaration);
  if (equal_ignoring_case(parts.arguments, "MAX"))
    parts.name = contains(parts.name, "BINARY") ? "IMAGE" : "TEXT";
  return apply_type_rules(sql_server_rules, parts);
}

std::optional<SqlType> oracle_type(std::string_view declaration) {
  const std::string text = without_units(declaration);
  TypeDeclaration parts = TypeDeclaration::parse(text);
  if (parts.arguments.starts_with('*'))
    parts.arguments = parts.arguments == "*" ? "" : "38" + parts.arguments.substr(1);
  const std::optional<SqlType> type = apply_type_rules(oracle_rules, parts);
  return type ? type : standard_type(text);
}

std::optional<SqlType> db2_type(std::string_view declaration) {
  const std::string text = without_units(declaration);
  const std::optional<SqlType> type = apply_type_rules(db2_rules, TypeDeclaration::parse(text));
  return type ? type : standard_type(text);
}

}  // namespace sqlxml
