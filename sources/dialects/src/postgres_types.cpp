#include "sources/dialects/internal/postgres_types.hpp"

#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/internal/type_rules.hpp"

namespace sqlxml {
namespace {

// PostgreSQL declares no leading precision for an interval, so each rule has enough digits for the largest
// value.
constexpr auto postgres_rules = std::to_array<TypeRule>({
    {"SMALLINT|INT2|SMALLSERIAL|SERIAL2", "SMALLINT"},
    {"INTEGER|INT|INT4|SERIAL|SERIAL4", "INTEGER"},
    {"BIGINT|INT8|BIGSERIAL|SERIAL8", "BIGINT"},
    {"NUMERIC|DECIMAL|DEC", "NUMERIC", "NUMERIC($)"},
    {"REAL|FLOAT4", "REAL"},
    {"DOUBLE PRECISION|FLOAT8|FLOAT", "DOUBLE PRECISION"},
    {"BOOLEAN|BOOL", "BOOLEAN"},
    {"CHARACTER|CHAR|NCHAR|NATIONAL CHARACTER", "CHAR(1)", "CHAR($)"},
    {"BPCHAR", "VARCHAR", "CHAR($)"},
    {"CHARACTER VARYING|CHAR VARYING|VARCHAR|NATIONAL CHARACTER VARYING", "VARCHAR", "VARCHAR($)"},
    {"TEXT", "CLOB"},
    {"BYTEA", "BLOB"},
    {"BIT", "BIT(1)", "BIT($)"},
    {"BIT VARYING|VARBIT|\"BIT\"", "VARBIT", "VARBIT($)"},
    {"DATE", "DATE"},
    {"TIME WITHOUT TIME ZONE|TIME", "TIME(6)", "TIME($)"},
    {"TIME WITH TIME ZONE|TIMETZ", "TIME(6) WITH TIME ZONE", "TIME($) WITH TIME ZONE"},
    {"TIMESTAMP WITHOUT TIME ZONE|TIMESTAMP", "TIMESTAMP(6)", "TIMESTAMP($)"},
    {"TIMESTAMP WITH TIME ZONE|TIMESTAMPTZ", "TIMESTAMP(6) WITH TIME ZONE", "TIMESTAMP($) WITH TIME ZONE"},
    {"INTERVAL", "INTERVAL(6)", "INTERVAL($)"},
    {"INTERVAL YEAR", "INTERVAL YEAR(9)"},
    {"INTERVAL YEAR TO MONTH", "INTERVAL YEAR(9) TO MONTH"},
    {"INTERVAL MONTH", "INTERVAL MONTH(10)"},
    {"INTERVAL DAY", "INTERVAL DAY(10)"},
    {"INTERVAL DAY TO HOUR", "INTERVAL DAY(10) TO HOUR"},
    {"INTERVAL DAY TO MINUTE", "INTERVAL DAY(10) TO MINUTE"},
    {"INTERVAL DAY TO SECOND", "INTERVAL DAY(10) TO SECOND(6)", "INTERVAL DAY(10) TO SECOND($)"},
    {"INTERVAL HOUR", "INTERVAL HOUR(10)"},
    {"INTERVAL HOUR TO MINUTE", "INTERVAL HOUR(10) TO MINUTE"},
    {"INTERVAL HOUR TO SECOND", "INTERVAL HOUR(10) TO SECOND(6)", "INTERVAL HOUR(10) TO SECOND($)"},
    {"INTERVAL MINUTE", "INTERVAL MINUTE(12)"},
    {"INTERVAL MINUTE TO SECOND", "INTERVAL MINUTE(12) TO SECOND(6)", "INTERVAL MINUTE(12) TO SECOND($)"},
    {"INTERVAL SECOND", "INTERVAL SECOND(12,6)", "INTERVAL SECOND(12,$)"},
    {"XML", "XML"},
    {"UUID", "UUID"},
    {.names = "JSON|JSONB", .without_arguments = "CLOB", .is_native = true},
    {.names = "MONEY", .without_arguments = "DECIMAL(19,2)", .is_native = true},
    {.names = "NAME", .without_arguments = "VARCHAR(63)", .is_native = true},
    {.names = "OID", .without_arguments = "INTEGER UNSIGNED", .is_native = true},
});

SqlType with_dimensions(const SqlType& type, int dimensions) {
  if (const auto* domain = type.as<NamedType>()) {
    return NamedType{domain->kind, domain->name, with_dimensions(domain->base, dimensions)};
  }
  const SqlType* element = &type;
  while (const auto* array = element->as<CollectionType>()) element = &array->element;
  return array_of(*element, dimensions);
}

}  // namespace

std::optional<SqlType> postgres_type(std::string_view declaration) {
  TypeDeclaration parts = TypeDeclaration::parse(declaration);
  if (parts.name == "FLOAT" &&
      parse_integer<int>(parts.arguments).value_or(double_precision_bits) <= single_precision_bits) {
    parts.name = "REAL";
  }
  return apply_type_rules(postgres_rules, parts);
}

SqlType array_of(SqlType element, int dimensions) {
  for (int i = 0; i < dimensions; ++i) element = CollectionType{CollectionType::Kind::array, element};
  return element;
}

void fit_array_column(Table& table, Column& column, const ArrayShapes& shapes,
                      const std::string& declaration) {
  if (shapes.max_dimensions == 0) return;
  if (shapes.min_dimensions == shapes.max_dimensions && !shapes.has_other_bounds) {
    column.type = with_dimensions(column.type, shapes.max_dimensions);
    return;
  }
  column.type = text_form_type(declaration);
  const std::string reason =
      shapes.has_other_bounds ? "an array does not start at 1" : "the arrays differ in their dimensions";
  table.warnings.push_back({reason + ", so they are exported as text",
                            std::string(sqlstate::warning),
                            {.table = table_label(table), .column_name = column.name}});
}

}  // namespace sqlxml
