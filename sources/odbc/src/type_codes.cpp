#include "sources/odbc/src/type_codes.hpp"

#include <algorithm>

#include <sqlext.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "sqlxml/base/scalars.hpp"

namespace sqlxml::odbc {
namespace {

// From Microsoft's msodbcsql.h.
constexpr int sql_server_xml = -152;
constexpr int sql_server_time = -154;
constexpr int sql_server_datetimeoffset = -155;

constexpr std::uint64_t max_declared_precision = 1000;

template <class StringType>
StringType sized_type(StringForm form, std::uint64_t size) {
  return size == 0 ? StringType{.form = StringForm::large} : StringType{.form = form, .length = size};
}

SqlType clr_type(const std::string& name) {
  if (is_one_of_in_any_case(name, "GEOMETRY GEOGRAPHY HIERARCHYID")) return SqlType::parse(to_upper(name));
  return BinaryType{StringForm::large};
}

SqlType decimal_type(const ColumnDescription& column) {
  const auto keyword =
      column.type_code == SQL_NUMERIC ? DecimalType::Keyword::numeric : DecimalType::Keyword::decimal;
  if (column.size == 0 || column.size > max_declared_precision) return DecimalType{keyword};
  const DecimalType type{keyword, static_cast<int>(column.size), column.decimal_digits};
  if (!to_upper(column.type_name).ends_with("MONEY")) return type;
  return NamedType{NamedType::Kind::native, {.local = column.type_name}, type};
}

}  // namespace

std::optional<SqlType> type_of_code(const ColumnDescription& column) {
  using Integer = IntegerType::Keyword;
  const int fraction_digits = std::clamp(column.decimal_digits, 0, Time::max_fraction_digits);
  switch (column.type_code) {
    case SQL_CHAR:
    case SQL_WCHAR: return sized_type<CharacterType>(StringForm::fixed, column.size);
    case SQL_VARCHAR:
    case SQL_WVARCHAR: return sized_type<CharacterType>(StringForm::varying, column.size);
    case SQL_LONGVARCHAR:
    case SQL_WLONGVARCHAR: return CharacterType{StringForm::large};
    case SQL_BINARY:
      // Some drivers call any bytes BINARY, and make up a size.
      return sized_type<BinaryType>(StringForm::fixed,
                                    equal_ignoring_case(column.type_name, "BLOB") ? 0 : column.size);
    case SQL_VARBINARY: return sized_type<BinaryType>(StringForm::varying, column.size);
    case SQL_LONGVARBINARY: return BinaryType{StringForm::large};
    case SQL_DECIMAL:
    case SQL_NUMERIC: return decimal_type(column);
    case SQL_TINYINT: return IntegerType{Integer::tinyint, 8, column.is_unsigned};
    case SQL_SMALLINT: return IntegerType{Integer::smallint, 16, column.is_unsigned};
    case SQL_INTEGER: return IntegerType{Integer::integer, 32, column.is_unsigned};
    case SQL_BIGINT: return IntegerType{Integer::bigint, 64, column.is_unsigned};
    case SQL_REAL: return FloatType{FloatType::Keyword::real, 24};
    case SQL_FLOAT:
    case SQL_DOUBLE: return FloatType{};
    case SQL_BIT: return BooleanType{};
    case SQL_GUID: return UuidType{};
    case SQL_DATE:
    case SQL_TYPE_DATE: return DateType{};
    case SQL_TIME:
    case SQL_TYPE_TIME:
    case sql_server_time: return TimeType{fraction_digits};
    case SQL_TIMESTAMP:
    case SQL_TYPE_TIMESTAMP: return TimestampType{fraction_digits};
    case sql_server_datetimeoffset: return TimestampType{fraction_digits, true};
    case sql_server_xml: return XmlType{};
    case sql_server_udt: return clr_type(column.type_name);
    default: return std::nullopt;
  }
}

}  // namespace sqlxml::odbc
