// Export, then import, on random tables. The databases themselves compare the two sides.
#include "base/internal/messages.hpp"
#include "tests/import/support.hpp"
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

std::string with_each(std::string text, std::string_view old, std::string_view replacement) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += replacement.size())
    text.replace(at, old.size(), replacement);
  return text;
}

struct RandomDatabase {
  std::vector<std::string> tables;
  std::string sqlite_script;
  std::string postgres_script = R"(
    SET client_min_messages = error; CREATE SCHEMA main; SET search_path = main;
    CREATE TYPE mood AS ENUM ('', 'so "so"'); CREATE DOMAIN code AS char(3); CREATE TYPE pair AS (a integer, "b c" text);)";
};

std::string awkward_name(std::size_t number) {
  if (number == 0 && *rc::gen::inRange(0, 4) == 0) return *one_of({"row", "table", "main", "element"});
  const auto start =
      text_made_of({"a", "Xml", " ", "\"", "'", "; DROP TABLE t; --", "_x0020_", ":", ".", "é", "📦", "\n"});
  return *rc::gen::resize(3, start) + std::to_string(number);
}

void add_table(RandomDatabase& database, std::span<const ColumnKind> kinds) {
  const std::string name = database.tables.emplace_back(awkward_name(database.tables.size()));
  std::vector<std::string> in_sqlite{"id INTEGER NOT NULL PRIMARY KEY"};
  std::vector<std::string> in_postgres{"id bigint NOT NULL PRIMARY KEY"};
  std::vector<std::string> rows(*rc::gen::inRange<std::size_t>(0, 5));
  for (std::size_t i = 0, count = *rc::gen::inRange<std::size_t>(1, 12); i < count; ++i) {
    const ColumnKind& kind = kinds[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, kinds.size()))];
    // Only a value too long for a double shows that a column must hold text.
    const bool needs_value = kind.in_sqlite.starts_with("DECIMAL_TEXT");
    if (needs_value && rows.empty()) continue;
    const bool is_required = needs_value || *rc::gen::arbitrary<bool>();
    const std::string column = enclose(awkward_name(i), '"');
    in_sqlite.push_back(column + " " + kind.in_sqlite + (is_required ? " NOT NULL" : ""));
    in_postgres.push_back(column + " " + kind.in_postgres + (is_required ? " NOT NULL" : ""));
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
  database.postgres_script += script(in_postgres, "'\\x");
}

enum class TypeFamily { of_both, all };

RandomDatabase random_database(TypeFamily types) {
  std::vector<ColumnKind> kinds = column_kinds();
  if (types == TypeFamily::of_both)
    std::erase_if(kinds, [](const ColumnKind& kind) { return kind.in_sqlite.empty(); });
  RandomDatabase database;
  for (int count = *rc::gen::resize(100, rc::gen::inRange(1, 4)); count > 0; --count)
    add_table(database, kinds);
  return database;
}

ExportOptions random_options(const RandomDatabase& database) {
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

/// Under escapes, only an annotation tells CHAR from VARCHAR.
std::string type_sql(const std::string& type, const MappingOptions& options) {
  if (options.annotations) return type;
  return "replace(replace(" + type + ", 'VARCHAR', 'CHAR'), 'character varying', 'character')";
}

std::string both_ways(const std::string& first, const std::string& second) {
  return fmt::format("{0} EXCEPT {1};\n{1} EXCEPT {0};\n", first, second);
}

/// Prints what differs between the schemas main and original.
std::string postgres_differences(const RandomDatabase& database,
                                 const std::optional<MappingOptions>& for_types) {
  const auto in_each = [](const std::string& query) {
    return both_ways(with_each(query, "SCHEMA", "main"), with_each(query, "SCHEMA", "original"));
  };
  std::string sql;
  for (const std::string& table : database.tables)
    sql += in_each(fmt::format("SELECT t::text FROM SCHEMA.{} t", enclose(table, '"')));
  if (!for_types) return sql;
  sql +=
      in_each("SELECT " + type_sql("replace(format_type(atttypid, atttypmod), 'SCHEMA.', '')", *for_types) +
              R"(, relname, attnum, attname, attnotnull
                    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                    WHERE relnamespace = 'SCHEMA'::regnamespace AND relkind = 'r' AND attnum > 0)");
  if (for_types->keys)
    sql += in_each("SELECT conname, conkey FROM pg_constraint WHERE connamespace = 'SCHEMA'::regnamespace");
  return sql;
}

constexpr std::string_view drop_schemas = "DROP SCHEMA IF EXISTS main, original CASCADE;";
constexpr std::string_view set_aside = "ALTER SCHEMA main RENAME TO original;";

TEST(RoundTrip, SqliteToSqliteKeepsValuesAndTypes) {
  check_property(150, [] {
    const RandomDatabase database = random_database(TypeFamily::of_both);
    const ExportOptions options = random_options(database);
    const TempDir dir;
    const std::string original = dir.sqlite("original.db", database.sqlite_script);
    import_into(dir.path("copy.db"), export_location(original, options));
    std::string sql = fmt::format("ATTACH '{}' AS original;\n", original);
    for (const std::string& table : database.tables) {
      const std::string rows = "SELECT * FROM {}." + enclose(table, '"');
      const std::string columns =
          fmt::format("SELECT cid, name, {}, \"notnull\", pk * {} FROM pragma_table_info({}, '{{}}')",
                      type_sql("type", options.mapping), options.mapping.keys ? 1 : 0, enclose(table, '\''));
      for (const std::string& query : {rows, columns})
        sql +=
            both_ways(fmt::format(fmt::runtime(query), "main"), fmt::format(fmt::runtime(query), "original"));
    }
    RC_ASSERT(in_sqlite(dir.path("copy.db"), sql) == "");
  });
}

TEST(RoundTrip, PostgresToPostgresKeepsValuesAndTypes) {
  const PostgresServer server;
  check_property(40, [&] {
    const RandomDatabase database = random_database(TypeFamily::all);
    const ExportOptions options = random_options(database);
    server.sql(std::string(drop_schemas) + database.postgres_script);
    const Exported exported = export_location(server.url(), options);
    server.sql(set_aside);
    import_into(server.url(), exported);
    RC_ASSERT(server.sql(postgres_differences(database, options.mapping)) == "");
  });
}

TEST(RoundTrip, SqliteToPostgresKeepsValues) {
  const PostgresServer server;
  check_property(30, [&] {
    const RandomDatabase database = random_database(TypeFamily::of_both);
    const TempDir dir;
    server.sql(fmt::format("{}{}{}", drop_schemas, database.postgres_script, set_aside));
    import_into(server.url(),
                export_location(dir.sqlite("original.db", database.sqlite_script), random_options(database)));
    RC_ASSERT(server.sql(postgres_differences(database, std::nullopt)) == "");
  });
}

TEST(RoundTrip, AScriptExportsAsTheDocumentThatItWasMadeFrom) {
  const PostgresServer server;
  check_property(40, [&] {
    const RandomDatabase database = random_database(TypeFamily::all);
    const ExportOptions options{.selection = {.schemas = {"main"}},
                                .mapping = {.keys = true, .invalid_chars = InvalidChars::escape}};
    server.sql(std::string(drop_schemas) + database.postgres_script);
    const Exported exported = export_location(server.url(), options);
    const TempDir dir;
    const Exported again = export_location(dir.write("postgres.sql", script_of(exported)), options);
    RC_ASSERT(again.document == exported.document);
    RC_ASSERT(xpath(again.xsd, "count(//*[local-name()='key'])") == std::to_string(database.tables.size()));
  });
}

}  // namespace
}  // namespace sqlxml::test
