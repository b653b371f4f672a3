#include <algorithm>

#include "base/internal/ascii.hpp"
#include "sqlxml/engine/file_jobs.hpp"
#include "tests/sources/postgresql/fixture.hpp"

namespace sqlxml::test {
namespace {

TEST_F(Postgres, EveryBuiltInTypeValidates) {
  load_every_type();
  expect_valid_in_both_formats(server_.url());
  expect_valid_in_both_formats(
      server_.url(),
      {.nulls = Nulls::nil, .binary = BinaryEncoding::hex, .forest = true, .target_namespace = "urn:t"});
  // The rest are the insides of the system catalogs.
  EXPECT_EQ(server_.sql(R"(SELECT string_agg(typname, ' ') FROM pg_type t
                           WHERE typnamespace = 'pg_catalog'::regnamespace AND typtype IN ('b', 'r', 'm') AND typarray <> 0
                             AND NOT EXISTS (SELECT FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                                             WHERE relname LIKE 'xml:%' AND atttypid = t.oid))"),
            "gtsvector");
}

TEST_F(Postgres, HasExactTypesAndValues) {
  load_every_type();
  const Exported all = export_location(server_.url());
  const std::vector<std::pair<std::string, std::string>> columns{
      {"_x005F_x0020_", "BIGINT: -9223372036854775808|9223372036854775807"},
      {"_x20AC_", "NUMERIC_18_4: -99999999999999.9999|99999999999999.9999"},
      {"_x01F4E6_", "NUMERIC: -0.000000000000000001|100000000000000000000.00"},
      {"big", "NUMERIC_1000_2: -1.50|0.00"},
      {"thousands", "NUMERIC_2_-3: -99000|99000"},
      {"tiny", "NUMERIC_2_5: -0.00099|0.00099"},
      {"real", "REAL: -3.4028235E+38|NaN"},
      {"double", "DOUBLE: 5E-324|-INF"},
      {"money", "MONEY: -92233720368547758.08|92233720368547758.07"},
      {"varchar", "VARCHAR_4: |📦"},
      {"bytea", "BLOB: |AP9c"},
      {"bit", "BIT_3: 010|111"},
      {"timetz", "TIME_WTZ_2: 00:00:00.00+14:00|23:59:59.99-14:00"},
      {"timestamp", "TIMESTAMP_6: 0001-01-01T00:00:00.000000|9999-12-31T23:59:59.999999"},
      {"timestamptz", "TIMESTAMP_WTZ_3: 1883-01-01T00:53:28.001+00:00|9999-12-31T23:59:59.999+00:00"},
      {"interval", "INTERVAL_6: -P1Y2M3DT36H5M6.500000S|PT23H"},
      {"months", "INTERVAL_YEAR_TO_MONTH_9: -P000029000Y00M|P000000001Y11M"},
      {"clock", "INTERVAL_HOUR_TO_SECOND_10_2: -PT0000000000H00M00.01S|PT0000000049H02M03.50S"},
      {"jsonb", R"(JSONB: {"a": 1}|"é")"},
      {"mood", "UDT.postgres.my_x0020_schema_x002E_1.mood: |très <bien>"},
      {"code", "Domain.postgres.my_x0020_schema_x002E_1.post_x0020_code: a    |abcde|     "},
      {"cube", "Array.Array.Array.INTEGER: 134|"},
      {"inet", "INET: ::1"},
      {"boxes", "Array.BOX: (1,1),(0,0)(3,3),(2,2)"},
  };
  for (const auto& [element, summary] : columns) EXPECT_EQ(column_summary(all, element), summary);
  EXPECT_THAT(
      all.document,
      HasSubstr(
          R"(<words><element xsi:nil="true"/><element>NULL</element><element></element><element>a,"b"\</element>)"));
  EXPECT_THAT(all.document,
              HasSubstr("<pair/><pairs><element xsi:nil=\"true\"/><element><a>1</a></element></pairs>"));
  EXPECT_THAT(
      all.document,
      HasSubstr(R"(<host><name>a "b"</name><address>10.0.0.1</address><tags><element>so "so"</element>)"
                R"(<element xsi:nil="true"/></tags><seen>2020-06-01T10:00:00.000000+00:00</seen></host>)"));
  EXPECT_THAT(all.document, HasSubstr(R"(<a xmlns:p="urn:p" p:b="é"><p:c/></a>text)"));
  EXPECT_EQ(xpath(all.xsd, "count(//*[starts-with(@name, 'RowType')]/*/*[@type][not(@minOccurs)])"), "2");
  EXPECT_THAT(all.warnings, testing::Contains(HasSubstr(R"(column "inet": the type inet has no mapping)")));
}

TEST_F(Postgres, ReadsNumericsOfAnyLength) {
  const std::string numbers = R"(
      SELECT round((s * (i || repeat('7', i % 60))::numeric) * 0.1 ^ (i % 47), i % 53) AS n
      FROM generate_series(0, 600) i, (VALUES (1), (-1)) v(s)
      UNION ALL SELECT 1e500 UNION ALL SELECT 1e-500 UNION ALL SELECT 1e8 UNION ALL SELECT 0.00000001)";
  std::string printed = server_.sql(numbers);
  std::ranges::replace(printed, '\n', '|');
  std::string exported;
  for (const Leaf& leaf : leaves_of(export_query(server_.url(), numbers).document))
    exported += "|" + *leaf.text;
  EXPECT_EQ(exported, "|" + printed);
}

TEST_F(Postgres, GivesTheSameOverOdbcAndWhateverTheSettings) {
  load_every_type();
  const Exported expected = export_location(server_.url());
  server_.sql(
      R"(ALTER DATABASE postgres SET DateStyle = 'German'; ALTER DATABASE postgres SET TimeZone = 'Asia/Kathmandu';
                 ALTER DATABASE postgres SET IntervalStyle = 'sql_standard'; ALTER DATABASE postgres SET extra_float_digits = -3;
                 ALTER DATABASE postgres SET bytea_output = 'escape'; ALTER DATABASE postgres SET client_encoding = 'LATIN1';
                 ALTER DATABASE postgres SET quote_all_identifiers = on; ALTER DATABASE postgres SET statement_timeout = 20;)");
  std::string ansi = server_.odbc();
  ansi.replace(ansi.find("Unicode"), std::string_view("Unicode").size(), "ANSI");
  for (const std::string& location : {server_.url(), server_.odbc(), server_.odbc() + ";ReadOnly=1", ansi}) {
    const Exported actual = export_location(location);
    EXPECT_EQ(actual.document, expected.document) << location;
    EXPECT_EQ(actual.xsd, expected.xsd);
    EXPECT_THAT(export_query(location, "SELECT '01.02.2024'::date AS größe").document,
                HasSubstr("<größe>2024-02-01<"));
  }
}

TEST_F(Postgres, RunsAQueryInAUtcThatNeedsNoTimeZoneFile) {
  server_.sql("ALTER DATABASE postgres SET TimeZone = 'Asia/Kathmandu'");
  const Exported exported = export_query(server_.url(), R"(
      SELECT to_char(timestamptz '2024-07-01 12:00+02', 'HH24 TZ') AS hour,
             current_setting('TimeZone') IN (SELECT name FROM pg_timezone_names) AS is_file)");
  EXPECT_THAT(exported.document, HasSubstr("<hour>10 UTC</hour><is_file>false</is_file>"));
}

TEST_F(Postgres, ReadsAnyServerEncoding) {
  server_.sql(
      "CREATE DATABASE latin ENCODING 'WIN1252' TEMPLATE template0; CREATE DATABASE raw ENCODING 'SQL_ASCII' "
      "TEMPLATE template0;");
  server_.sql(R"(CREATE TABLE "é"(v char(2), x xml); INSERT INTO "é" VALUES ('€', '<é/>'))", "latin");
  EXPECT_THAT(export_location(server_.url("latin")).document,
              HasSubstr("<é>\n<row><v>€ </v><x><é/></x></row>"));
  server_.sql(R"(CREATE TABLE t(v text); INSERT INTO t VALUES (E'\xE9'))", "raw");
  EXPECT_ERROR(export_location(server_.url("raw")),
               R"(row 1, column "v": byte 1 of the text, 0xE9, is not valid UTF-8)");
  EXPECT_THAT(export_location(server_.url("raw"),
                              {.column_types = {{"v", SqlType::parse("TEXT CHARACTER SET LATIN1")}}})
                  .document,
              HasSubstr("<v>é</v>"));
  // UTF-8 that was stored as if it were the database's own encoding.
  server_.sql("CREATE TABLE mislabelled AS SELECT 'crÃ¨me' AS w", "latin");
  for (const std::string& location : {server_.url("latin"), server_.odbc("latin")}) {
    EXPECT_THAT(
        export_location(location, {.column_types = {{"w", SqlType::parse("TEXT CHARACTER SET UTF8")}}})
            .document,
        HasSubstr("<w>crème</w>"));
  }
}

TEST_F(Postgres, ValuesOutsideTheStandardAreInvalid) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"'infinity'::date", "infinity"},
      {"'0044-03-15 BC'::date", "0044-03-15 BC"},
      {"'5874897-12-31'::date", "5874897-12-31"},
      {"'-infinity'::timestamptz", "-infinity"},
      {"'0001-12-31 23:59:59.5 BC'::timestamp", "0001-12-31T23:59:59.5 BC"},
      {"'NaN'::numeric", "NaN"},
      {"'-Infinity'::numeric", "-Infinity"},
      {"'24:00:00'::time", "24:00:00"},
      {"'10:00+15'::timetz", "10:00:00+15:00"},
      {"'10:00-01:02:03'::timetz", "10:00:00-01:02:03"},
      {"'1 mon -1 day'::interval", "P1M-1D"},
      {"'{infinity}'::date[]", "{infinity}"},
  };
  for (const auto& [literal, text] : cases) {
    const Selection selection{.query = "SELECT " + literal + " AS v;"};
    EXPECT_THAT(error_of([&] { export_location(server_.url(), {selection}); }),
                AllOf(HasSubstr(R"(row 1, column "v")"), HasSubstr("--invalid-values null")));
    const Exported nulled =
        export_location(server_.url(), {selection, {.invalid_values = InvalidValues::null}});
    EXPECT_EQ(xpath(nulled.document, "normalize-space(/)"), "") << literal;
    EXPECT_THAT(nulled.warnings, ElementsAre(HasSubstr("became null")));
    EXPECT_EQ(column_summary(export_location(server_.url(), {.selection = selection,
                                                             .column_types = {{"v", CharacterType{}}}}),
                             "v"),
              "VARCHAR: " + text);
  }
}

TEST_F(Postgres, ArraysThatNoOneTypeHoldsBecomeText) {
  server_.sql(
      "CREATE TABLE t(mixed int[], shifted int[], empty int[][]); INSERT INTO t VALUES ('{1}', '[0:0]={1}'), "
      "('{{1}}', NULL)");
  const Exported exported = export_location(server_.url());
  EXPECT_THAT(column_summary(exported, "mixed"), EndsWith(": {1}|{{1}}"));
  EXPECT_THAT(column_summary(exported, "shifted"), EndsWith(": [0:0]={1}"));
  EXPECT_EQ(column_summary(exported, "empty"), "Array.Array.INTEGER: ");
  EXPECT_THAT(exported.warnings,
              ElementsAre(HasSubstr("differ in their dimensions"), HasSubstr("does not start at 1")));
  EXPECT_ERROR(export_from(*open_source(server_.url(), {ValueInspection::off})), "does not start at 1");
}

TEST_F(Postgres, GivesEachRowOnce) {
  server_.sql(R"(
      CREATE TABLE p(v int) PARTITION BY RANGE (v); CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (2) PARTITION BY RANGE (v);
      CREATE TABLE p11 PARTITION OF p1 DEFAULT; CREATE TABLE p2 PARTITION OF p DEFAULT; INSERT INTO p VALUES (1), (2);
      CREATE TABLE a(v int); CREATE TABLE b(w int) INHERITS (a); CREATE TABLE c() INHERITS (b);
      INSERT INTO a VALUES (3); INSERT INTO b VALUES (4); INSERT INTO c VALUES (5);
      CREATE MATERIALIZED VIEW m AS SELECT 6 AS v; CREATE MATERIALIZED VIEW unfilled AS SELECT 1 WITH NO DATA; CREATE VIEW w AS SELECT 7 AS v;)");
  EXPECT_EQ(
      tables(),
      "<a><v>3</v></a><b><v>4</v></b><c><v>5</v></c><m><v>6</v></m><p><v>1</v><v>2</v></p><w><v>7</v></w>");
  EXPECT_EQ(tables({{.tables = {"a"}}}), "<a><v>3</v><v>4</v><v>5</v></a>");
  EXPECT_EQ(tables({{.tables = {"a", "c"}}}), "<a><v>3</v><v>4</v></a><c><v>5</v></c>");
  EXPECT_EQ(tables({{.tables = {"p", "p11"}}}), "<p><v>2</v></p><p11><v>1</v></p11>");
}

TEST_F(Postgres, ShowsOnlyWhatTheUserMaySelect) {
  server_.sql(R"(
      CREATE ROLE ann LOGIN; CREATE SCHEMA closed; CREATE TABLE closed.t AS SELECT 1 AS v; GRANT SELECT ON closed.t TO ann;
      CREATE TABLE hidden AS SELECT 2 AS v;
      CREATE TABLE t(shown int, salary int PRIMARY KEY); INSERT INTO t VALUES (3, 4); GRANT SELECT (shown) ON t TO ann;)");
  EXPECT_EQ(tables({.mapping = {.keys = true}}, "ann"), "<t><shown>3</shown></t>");
  EXPECT_THAT(export_location(server_.url("postgres", "ann"), {.mapping = {.keys = true}}).xsd,
              Not(HasSubstr("salary")));
  EXPECT_THAT(export_location(server_.url("postgres", "ann")).warnings,
              ElementsAre(HasSubstr(R"(table "t": the user has no permission to read it, so it is left out)"),
                          HasSubstr(R"(table "hidden": the user has no permission)"),
                          HasSubstr(R"(table "t", column "salary": the user has no permission)")));
  EXPECT_ERROR(tables({{.tables = {"hidden"}}}, "ann"), "no permission to read it");
  EXPECT_ERROR(tables({{.schemas = {"closed"}}}, "ann"), "has no table that can be read");
  server_.sql("ALTER ROLE ann SET search_path = ''");
  EXPECT_EQ(tables({{.tables = {"t"}}}, "ann"), "<t><shown>3</shown></t>");
  EXPECT_EQ(tables({{.tables = {"t"}}}), "<t><shown>3</shown><salary>4</salary></t>");
}

TEST_F(Postgres, AQueryCanOnlyRead) {
  server_.sql("CREATE TABLE t AS SELECT 1 AS v; CREATE SEQUENCE s");
  for (const std::string& location : {server_.url(), server_.odbc()}) {
    EXPECT_EQ(column_summary(export_query(location, "SELECT v, ';' AS s FROM t; -- all"), "v"), "INTEGER: 1");
    for (const char* sql : {"DELETE FROM t", "DELETE FROM t RETURNING v", "SELECT nextval('s')",
                            "SELECT 1; COMMIT; DELETE FROM t"}) {
      EXPECT_NE(error_of([&] { export_query(location, sql); }), "no error") << sql;
    }
  }
  EXPECT_EQ(server_.sql("SELECT count(*), nextval('s') FROM t"), "1|1");
}

TEST_F(Postgres, ChinookValidatesAndAgreesWithTableToXml) {
  SKIP_WITHOUT_CORPUS();
  server_.sql(read_file(corpus_path("sql/chinook_postgresql.sql")));
  expect_valid_in_both_formats(server_.url("chinook"), {.keys = true});
  const Exported ours = export_location(server_.url("chinook"), {.mapping = {.nulls = Nulls::nil}});
  EXPECT_EQ(xpath(ours.document, "count(//row)"), "15607");
  EXPECT_TRUE(
      has_same_values(ours.document, server_.sql("SELECT database_to_xml(true, false, '')", "chinook")));
  EXPECT_EQ(
      xpath(export_location(server_.url("chinook"), {.mapping = {.keys = true}}).xsd, "count(//@refer)"),
      "11");
}

TEST_F(Postgres, EveryTypeAgreesWithTableToXmlButForTheListedDifferences) {
  load_every_type();
  const std::string table = R"("my schema.1"."xml: ""all"" types")";
  // As docs/postgresql.md lists them: a five-digit escape, the text of composites, arrays that are flattened
  // or lose their nulls, and its own spelling of floats, money, intervals and zones.
  for (const char* column :
       {"\"📦\"", "pair", "pairs", "host", "hosts", "cube", "grid", "words", "real", "double", "money",
        "interval", "months", "days", "clock", "timetz", "int2vector", "oidvector"}) {
    server_.sql(fmt::format("ALTER TABLE {} DROP COLUMN {}", table, column));
  }
  const std::string theirs =
      server_.sql(fmt::format("SET TimeZone = 'UTC'; SELECT table_to_xml('{}', true, false, '')", table));
  const Exported ours = export_location(server_.url(), {{.tables = {table}}, {.nulls = Nulls::nil}});
  EXPECT_TRUE(has_same_values(ours.document, theirs));
}

TEST_F(Postgres, ForeignKeysHoldWhileAWriterRuns) {
  server_.sql(
      R"(CREATE TABLE a_parent(id int PRIMARY KEY); CREATE TABLE b_child(parent int NOT NULL REFERENCES a_parent);
                 INSERT INTO a_parent SELECT generate_series(1, 100); INSERT INTO b_child TABLE a_parent;)");
  for (const std::string& location : {server_.url(), server_.odbc()}) {
    const std::string before = server_.sql("SELECT count(*) FROM b_child");
    const auto write_between_tables = [&](const Progress&) {
      server_.sql(
          "WITH n AS (INSERT INTO a_parent SELECT max(id) + 1 FROM a_parent RETURNING id) INSERT INTO "
          "b_child TABLE n");
    };
    const Exported exported =
        export_location(location, {.mapping = {.keys = true}, .on_progress = write_between_tables});
    EXPECT_EQ(xpath(exported.document, "count(//b_child/row)"), before);
    EXPECT_NE(server_.sql("SELECT count(*) FROM b_child"), before);
    EXPECT_THAT(exported.xsd, HasSubstr("<xs:keyref"));
    EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  }
}

TEST_F(Postgres, AServerThatStopsLeavesNoOutput) {
  const TempDir dir;
  const ExportOptions options{.selection = {.query = "SELECT generate_series(1, 100000000)"},
                              .on_progress = [&](const Progress& now) {
                                if (now.rows > 50'000) server_.stop();
                              }};
  EXPECT_ERROR(export_to_files(server_.url(), {dir.path("out.xml"), dir.path("out.xsd")}, options),
               "SQLSTATE");
  EXPECT_THAT(dir.list(), IsEmpty());
}

TEST_F(Postgres, NoMessageHasThePassword) {
  server_.sql("CREATE ROLE guarded LOGIN PASSWORD 'right'");
  EXPECT_EQ(run_sqlxml({"xsd", server_.url("postgres", "guarded:right")}).status, 0);
  const std::string url = server_.url("postgres", "guarded:s3cret");
  const std::string odbc = server_.odbc() + "x;UID=guarded;PWD=s3cret";
  for (const Arguments& arguments :
       std::vector<Arguments>{{url},
                              {server_.url("postgres", "guarded:s3cret%zz")},
                              {server_.url("postgres", "guarded") + "&password=s3cret=1"},
                              {"x" + url},
                              {"file", url},
                              {"odbc:Driver=missing;PWD={s3cret;}"},
                              {"x" + odbc}}) {
    const Outcome outcome = run_sqlxml(Arguments{"xsd"} + arguments);
    EXPECT_NE(outcome.status, 0);
    EXPECT_THAT(outcome.err, AllOf(StartsWith("sqlxml: error: "), Not(HasSubstr("s3cret"))));
  }
}

TEST_F(Postgres, PrintsNoNoticeOfTheServerEvenAtLogin) {
  server_.sql(
      "CREATE TABLE t (v int); ALTER ROLE owner SET role = owner; "
      "UPDATE pg_db_role_setting SET setconfig = '{work_mem=plenty}'");
  for (const std::string& url : {server_.url(), server_.url() + "&connect_timeout=60"}) {
    const Outcome outcome = run_sqlxml({"export", url});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
  }
}

TEST_F(Postgres, TakesNoZeroByteForTheEndOfAText) {
  const std::string zero(1, '\0');
  for (const std::string& location : {server_.url(), server_.odbc()}) {
    EXPECT_ERROR(export_query(location, "SELECT 1 AS v" + zero + " WHERE false"), "zero byte");
    EXPECT_ERROR(export_location(location + zero + "x"), "zero byte");
  }
}

}  // namespace
}  // namespace sqlxml::test
