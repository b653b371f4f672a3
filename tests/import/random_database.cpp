#include "tests/import/random_database.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "tests/support/property.hpp"

namespace sqlxml::test {
namespace {

using Literals = rc::Gen<std::string>;

/// A column type, and SQL literals of it that both databases read alike.
struct ColumnKind {
  std::string in_sqlite;  ///< Empty if only PostgreSQL has it.
  std::string in_postgres;
  Literals literals;
};

Literals one_of(std::vector<std::string> literals) { return rc::gen::elementOf(std::move(literals)); }

template <class Number>
Literals any_number(const char* pattern = "{}") {
  return rc::gen::map(rc::gen::resize(100, rc::gen::arbitrary<Number>()),
                      [=](Number number) { return fmt::format(fmt::runtime(pattern), number); });
}

Literals any_text(int max_pieces) {
  const auto text =
      text_made_of({"a", " ", "\t", "\n", "\r", "\\", "'", "\"", "<", "&", "é", "📦", "\v", ",", "1", "N"});
  return rc::gen::map(rc::gen::resize(max_pieces, text),
                      [](const std::string& t) { return enclose(t, '\''); });
}

std::vector<ColumnKind> column_kinds() {
  return {
      {"INTEGER", "bigint", any_number<std::int64_t>()},
      {"SMALLINT", "smallint", any_number<std::int16_t>()},
      {"REAL", "double precision", one_of({"0.1", "-1.5e300", "1e-7", "4.0", "0.30000000000000004"})},
      {"DECIMAL(12,2)", "numeric(12,2)", any_number<std::int32_t>("{}.25")},
      {"NUMERIC", "numeric", one_of({"0", "-0.001", "123456789012345678", "2.5"})},
      {"DECIMAL_TEXT(30,2)", "numeric(30,2)",
       one_of({"'1234567890123456789012345678.91'", "'-9999999999999999999999999999.99'"})},
      {"BOOLEAN", "boolean", one_of({"TRUE", "FALSE"})},
      {"TEXT", "text", any_text(12)},
      {"TEXT", "text", one_of({"'_x000B_'", "'\\N'", "'\\.'", "']]>'", "'007'", "''"})},
      {"VARCHAR(5)", "varchar(5)", any_text(5)},
      {"CHAR(2)", "char(2)", one_of({"'ab'", "'📦 '"})},
      {"BLOB", "bytea", one_of({"X''", "X'00'", "X'5CFF0A'"})},
      {"DATE", "date", one_of({"'0001-01-01'", "'2024-02-29'", "'9999-12-31'"})},
      {"TIME", "time(0)", one_of({"'00:00:00'", "'23:59:59'"})},
      {"DATETIME", "timestamp(0)", one_of({"'1753-01-01 00:00:00'", "'2024-02-29 23:59:59'"})},
      {"TIMESTAMP", "timestamp", one_of({"'0001-01-01 00:00:00'", "'2024-02-29 23:59:59.000001'"})},
      {"TIMESTAMPTZ(3)", "timestamptz(3)",
       one_of({"'2024-02-29 23:00:00.120+05:30'", "'1970-01-01 00:00:00+00:00'"})},
      {"UUID", "uuid", one_of({"'123e4567-e89b-12d3-a456-426614174000'"})},
      {"JSON", "json", one_of({R"('{"a":  [1]}')", "'null'"})},
      {"", "integer", any_number<std::int32_t>()},
      {"", "real", any_number<float>("'{}'")},
      {"", "double precision", any_number<double>("'{}'")},
      {"", "real", one_of({"'NaN'", "'-Infinity'", "'-0'"})},
      {"", "numeric(60,20)", one_of({"1e39", "-1e-20"})},
      {"", "timetz(2)", one_of({"'23:59:59.99-14'", "'00:00:00+00'"})},
      {"", "interval", one_of({"'-1 year -2 mons -3 days -36:05:06.5'", "'0'", "'1 day'", "'24 hours'"})},
      {"", "interval year to month", one_of({"'-29000 years'", "'13 mons'"})},
      {"", "interval day to second(2)", one_of({"'-3 days -04:05:06.07'", "'0.5 seconds'"})},
      {"", "xml", one_of({"''", R"('a<b xmlns="urn:b" c="&lt;"><!--d--></b> ')", "'<e/>'"})},
      {"", "varbit(9)", one_of({"B''", "B'101'"})},
      {"", "money", one_of({"'-92233720368547758.08'", "'0.5'"})},
      {"", "inet", one_of({"'::1'", "'10.0.0.1/8'"})},
      {"", "integer[][]", one_of({"'{}'", "'{{1,NULL},{3,4}}'"})},
      {"", "text[]",
       rc::gen::map(any_text(6), [](const std::string& t) { return "ARRAY[NULL, 'NULL', " + t + "]"; })},
      {"", "mood", one_of({"''", "'so \"so\"'"})},
      {"", "code", one_of({"'abc'"})},
      {"", "pair[]",
       rc::gen::map(
           any_text(6),
           [](const std::string& t) { return "ARRAY[(NULL, NULL), (1, " + t + "), NULL]::pair[]"; })},
  };
}

/// Empty if MySQL does not read the literals alike.
std::string type_in_mysql(const ColumnKind& kind) {
  const std::map<std::string, std::string> others{{"bytea", "blob"},
                                                  {"json", "text"},
                                                  {"numeric", "decimal(30,5)"},
                                                  {"timestamp(0)", "datetime"},
                                                  {"timestamp", "datetime(6)"},
                                                  {"timestamptz(3)", ""},
                                                  {"uuid", "char(36)"}};
  const auto found = others.find(kind.in_postgres);
  return found == others.end() ? kind.in_postgres : found->second;
}

/// MySQL's names have no character above U+FFFF.
std::string awkward_name(std::size_t number, TypeFamily types) {
  if (number == 0 && *rc::gen::inRange(0, 4) == 0) return *one_of({"row", "table", "main", "element"});
  const auto start = text_made_of({"a", "Xml", " ", "\"", "'", "; DROP TABLE t; --", "_x0020_", ":", ".", "é",
                                   types == TypeFamily::of_three ? "`" : "📦", "\n"});
  return *rc::gen::resize(3, start) + std::to_string(number);
}

void add_table(DatabaseScripts& database, std::span<const ColumnKind> kinds, TypeFamily types) {
  const std::string name = database.tables.emplace_back(awkward_name(database.tables.size(), types));
  std::vector<std::string> in_sqlite{"id INTEGER NOT NULL PRIMARY KEY"};
  std::vector<std::string> in_postgres{"id bigint NOT NULL PRIMARY KEY"};
  std::vector<std::string> in_mysql = in_postgres;
  database.columns[name].emplace_back("id", "bigint");
  std::vector<std::string> rows(*rc::gen::inRange<std::size_t>(0, 5));
  for (std::size_t i = 0, count = *rc::gen::inRange<std::size_t>(1, 12); i < count; ++i) {
    const ColumnKind& kind = kinds[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, kinds.size()))];
    // Only a value too long for a double shows that a column must hold text.
    const bool needs_value = kind.in_sqlite.starts_with("DECIMAL_TEXT");
    if (needs_value && rows.empty()) continue;
    const bool is_required = needs_value || *rc::gen::arbitrary<bool>();
    const std::string column = enclose(awkward_name(i, types), '"');
    in_sqlite.push_back(column + " " + kind.in_sqlite + (is_required ? " NOT NULL" : ""));
    in_postgres.push_back(column + " " + kind.in_postgres + (is_required ? " NOT NULL" : ""));
    in_mysql.push_back(column + " " + type_in_mysql(kind) + (is_required ? " NOT NULL" : ""));
    database.columns[name].emplace_back(column, kind.in_postgres);
    for (std::string& row : rows)
      row += ", " + (is_required || *rc::gen::arbitrary<bool>() ? *kind.literals : "NULL");
  }
  std::string inserts;
  for (std::size_t i = 0; i < rows.size(); ++i)
    inserts += fmt::format("INSERT INTO {} VALUES ({}{});\n", enclose(name, '"'), i, rows[i]);
  const auto script = [&](const std::vector<std::string>& columns, const char* bytes) {
    return fmt::format("CREATE TABLE {} ({});\n{}", enclose(name, '"'), fmt::join(columns, ", "),
                       with_each(inserts, "X'", bytes));
  };
  // SQLite's shell drops a carriage return at the end of a line.
  database.sqlite_script += with_each(script(in_sqlite, "X'"), "\r", "' || char(13) || '");
  database.mysql_script += script(in_mysql, "X'");
  database.postgres_script += script(in_postgres, "'\\x");
}

}  // namespace

DatabaseScripts random_database(TypeFamily types) {
  std::vector<ColumnKind> kinds = column_kinds();
  if (types == TypeFamily::of_three)
    std::erase_if(kinds, [](const ColumnKind& kind) { return type_in_mysql(kind).empty(); });
  if (types != TypeFamily::all)
    std::erase_if(kinds, [](const ColumnKind& kind) { return kind.in_sqlite.empty(); });
  DatabaseScripts database;
  for (int count = *rc::gen::resize(100, rc::gen::inRange(1, 4)); count > 0; --count)
    add_table(database, kinds, types);
  return database;
}

ExportOptions random_options(const DatabaseScripts& database) {
  const auto coin = [] { return *rc::gen::arbitrary<bool>(); };
  ExportOptions options;
  if (coin()) options.selection.schemas = {"main"};
  if (database.tables.size() == 1 && coin()) options.selection.tables = {enclose(database.tables[0], '"')};
  options.mapping = {.nulls = *rc::gen::element(Nulls::absent, Nulls::nil),
                     .binary = *rc::gen::element(BinaryEncoding::base64, BinaryEncoding::hex),
                     .forest = coin(),
                     .target_namespace = coin() ? "urn:example" : "",
                     .annotations = coin(),
                     .keys = coin(),
                     .xsd_version = *rc::gen::element(XsdVersion::v1_0, XsdVersion::v1_1),
                     .compat = *rc::gen::element(Compat::iso, Compat::dotnet),
                     .invalid_chars = InvalidChars::escape,
                     .indent = coin()};
  options.output = {*rc::gen::element(Format::xml, Format::binxml, Format::nbfx),
                    *rc::gen::element(BinXmlVersion::v1, BinXmlVersion::v2),
                    *rc::gen::element(BinXmlText::utf16, BinXmlText::utf8)};
  // MC-NBFX has one root element.
  if (options.output.format == Format::nbfx && !options.selection.tables.empty())
    options.mapping.forest = false;
  // The rows of such a forest have no element around them that could hold a key.
  if (options.mapping.forest && !options.selection.tables.empty()) options.mapping.keys = false;
  return options;
}

std::string with_each(std::string text, std::string_view old, std::string_view replacement) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += replacement.size())
    text.replace(at, old.size(), replacement);
  return text;
}

std::string both_ways(const std::string& first, const std::string& second) {
  return fmt::format("{0} EXCEPT {1};\n{1} EXCEPT {0};\n", first, second);
}

}  // namespace sqlxml::test
