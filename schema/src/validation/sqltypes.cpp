#include "schema/src/validation/sqltypes.hpp"

#include <array>
#include <string>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

struct SqlServerTypes {
  std::string_view names;
  std::string_view base;
  std::string_view facets{};
};

constexpr auto sql_server_types = std::to_array<SqlServerTypes>({
    {"char nchar varchar nvarchar text ntext uniqueidentifier sqlDbTypeEnum sqlCompareOptionsEnum "
     "sqlCompareOptionsList",
     "string"},
    {"binary varbinary image", "base64Binary"},
    {"timestamp", "base64Binary", R"(<maxLength value="8"/>)"},
    {"decimal numeric", "decimal"},
    {"money", "decimal", R"(<totalDigits value="19"/><fractionDigits value="4"/>)"},
    {"smallmoney", "decimal", R"(<totalDigits value="10"/><fractionDigits value="4"/>)"},
    {"bigint timestampNumeric", "long"},
    {"int", "int"},
    {"smallint", "short"},
    {"tinyint", "unsignedByte"},
    {"bit", "boolean"},
    {"float", "double"},
    {"real", "float"},
    {"datetime smalldatetime datetime2 datetimeoffset", "dateTime"},
    {"date", "date"},
    {"time", "time"},
    {"dbobject", "anyURI"},
});

/// They describe an sql_variant value.
constexpr std::string_view sql_server_attributes =
    "sqlDbType clrTypeName maxLength localeId sqlCompareOptions sqlCollationVersion sqlSortId scale "
    "precision "
    "xmlSchemaCollection sqlTypeAlias supplementaryCharacters";

template <class Visit>
void for_each_word(std::string_view words, Visit visit) {
  do {
    visit(take_while(words, [](char c) { return c != ' '; }));
  } while (take(words, ' '));
}

std::string sqltypes_text(std::string_view uri) {
  std::string text = fmt::format(R"(<schema xmlns="{}" targetNamespace="{}">)", namespaces::xs, uri);
  for (const SqlServerTypes& types : sql_server_types) {
    for_each_word(types.names, [&](std::string_view name) {
      text += fmt::format(R"(<simpleType name="{}"><restriction base="{}">{}</restriction></simpleType>)",
                          name, types.base, types.facets);
    });
  }
  for_each_word(sql_server_attributes,
                [&](std::string_view name) { text += fmt::format(R"(<attribute name="{}"/>)", name); });
  return text +
         R"(<complexType name="xml" mixed="true"><sequence>)"
         R"(<any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType></schema>)";
}

}  // namespace

std::optional<std::string_view> sqltypes_schema(std::string_view uri) {
  // The examples in Microsoft's manuals have https, and a server writes http.
  constexpr std::string_view plain = "http://schemas.microsoft.com/sqlserver/2004/sqltypes";
  constexpr std::string_view secure = "https://schemas.microsoft.com/sqlserver/2004/sqltypes";
  if (uri != plain && uri != secure) return std::nullopt;
  static const std::array texts{sqltypes_text(plain), sqltypes_text(secure)};
  return texts[uri == plain ? 0 : 1];
}

}  // namespace sqlxml::validation
