#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

class IntoPostgres : public testing::Test {
 protected:
  PostgresServer server;
};

TEST_F(IntoPostgres, RestoresEveryBuiltInType) {
  server.sql(read_file(source_path("tests/sources/postgresql_types.sql")) + "CREATE DATABASE copy;");
  // The export gives these two in other units, and without the XML declaration.
  const std::string table = R"("my schema.1"."xml: ""all"" types")";
  server.sql("UPDATE " + table +
             " SET interval = justify_interval(interval), clock = '49:02:03.5', xml = '<a/>b'");
  const std::string rows = "SELECT t::text FROM " + table + " t ORDER BY 1;";
  const std::string types =
      "SELECT attname, format_type(atttypid, atttypmod), attcollation FROM pg_attribute WHERE attrelid = '" +
      table + "'::regclass AND attname <> 'bpchar' ORDER BY attnum";
  for (const bool annotations : {true, false}) {
    const Exported exported =
        export_location(server.url(), {.mapping = {.annotations = annotations}, .output = {Format::binxml}});
    import_into(server.url("copy"), exported, replacing);
    EXPECT_EQ(server.sql(rows, "copy"), server.sql(rows));
    if (annotations) {
      EXPECT_EQ(server.sql(types, "copy"), server.sql(types));
    }
  }
}

TEST_F(IntoPostgres, UsesAWiderTypeForEachThatItLacksAndSaysSo) {
  const Exported exported = export_sql(R"(
    CREATE TABLE t (a TINYINT, b BIGINT UNSIGNED, c TIMESTAMP(9), d ROW(x REAL, y BINARY(1)) MULTISET, e TIMESTAMP WITH TIME ZONE);
    INSERT INTO t VALUES (-1, 18446744073709551615, TIMESTAMP '2020-01-01 00:00:00.123456789', MULTISET[ROW(1, X'00')],
                          TIMESTAMP '2020-01-01 02:00:00+02:00');)");
  EXPECT_THAT(import_into(server.url(), exported, {.schema = "public"}),
              ElementsAre(HasSubstr("no TINYINT, so smallint"), HasSubstr("numeric(20,0)"),
                          HasSubstr("no TIMESTAMP(9), so text"), HasSubstr("the new type row_h"),
                          HasSubstr("bytea"), HasSubstr("MULTISET"), HasSubstr("not its offset")));
  EXPECT_EQ(server.sql(R"(SELECT "A", "B", "C", ("D"[1])."Y", "E" = '2020-01-01 00:00+00' FROM "T")"),
            "-1|18446744073709551615|2020-01-01T00:00:00.123456789|\\x00|t");
}

TEST_F(IntoPostgres, AppendsWhatTableToXmlWrites) {
  server.sql(R"(
    CREATE TYPE pair AS (a int, b text);
    CREATE TABLE "a 📦" (i int, f float8, n numeric, m money, b bytea, t text, d date, z timestamptz, tz timetz, tm time,
                         v interval, a int[], p pair, x xml, ok boolean);
    INSERT INTO "a 📦" VALUES
      (1, 'Infinity', 'NaN', -1234.5, repeat('ab', 99)::bytea, E'<&\r\n', '0044-03-15 BC', '1883-01-01 00:00+00', '10:00+02', '24:00',
       '1 mon -3 days 01:02:03.5', '{1,2}', '(1,"a b")', '<a>b</a>', true),
      (NULL, 1e15, 0.50, 0, '', '', '2020-02-29', '2020-06-01 12:00:00.5+02', NULL, '00:00', '-1 year', '{}', NULL, NULL, false);
    CREATE TABLE original AS TABLE "a 📦";)");
  for (const std::string form : {"true, false", "false, true"}) {
    const std::string document = server.sql(
        "SET TimeZone = 'Europe/Berlin'; SELECT table_to_xml('\"a 📦\"', " + form + ", ''); TRUNCATE \"a 📦\"");
    import_into(server.url(), {document, {}, {}}, appending);
    EXPECT_EQ(server.sql("SELECT t::text FROM \"a 📦\" t"), server.sql("SELECT t::text FROM original t"));
  }
}

TEST_F(IntoPostgres, ReadsTheXsdThatPostgresWrites) {
  server.sql(
      "CREATE TABLE t (i int, n numeric(5,2), v varchar(3), d date); INSERT INTO t VALUES (1, 2.5, 'abc', "
      "'2020-01-01')");
  import_into(server.url(),
              {server.sql("SELECT table_to_xml('t', true, false, '')"),
               server.sql("SELECT table_to_xmlschema('t', true, false, '')"),
               {}},
              {.table = "copy"});
  EXPECT_EQ(server.sql("SELECT *, pg_typeof(i), pg_typeof(d) FROM copy"),
            "1|2.50|abc|2020-01-01|integer|date");
}

TEST_F(IntoPostgres, NamesTheRowThatItOrTheServerRefuses) {
  server.sql(
      R"(CREATE TABLE "T" ("V" numeric(4,1) CHECK ("V" > 0), twice numeric GENERATED ALWAYS AS (2 * "V") STORED))");
  const auto append = [&](const std::string& last) {
    import_into(server.url(),
                export_sql("CREATE TABLE t (v NUMERIC); INSERT INTO t VALUES (1), (" + last + ");"),
                appending);
  };
  EXPECT_ERROR(append("1.25"), "row 2, column \"V\": the value 1.25 does not fit NUMERIC(4,1)");
  EXPECT_ERROR(append("-1"), "row 2: new row for relation \"T\" violates check constraint");
  append("2.50");
  EXPECT_EQ(server.sql("TABLE \"T\""), "1.0|2.0\n2.5|5.0");
  EXPECT_ERROR(import_into(server.url(), export_sql("CREATE TABLE r (v INT ARRAY[2] ARRAY[2]); INSERT INTO r "
                                                    "VALUES (ARRAY[ARRAY[1], ARRAY[2, 3]]);")),
               "of different sizes");
}

TEST_F(IntoPostgres, RefusesWhatTheServerWouldChangeInSilence) {
  server.sql(R"(CREATE TABLE t (v int) PARTITION BY LIST (v); CREATE TABLE part PARTITION OF t DEFAULT;
                CREATE TABLE "L" ("V" numeric(4,1)[]); CREATE TABLE "C" ("V" "char");)");
  for (const std::string table : {"t", "part"})
    EXPECT_ERROR(import_into(server.url(), export_location(server.url(), {.selection = {.tables = {table}}}),
                             replacing),
                 "partitioning");
  for (const std::string table : {"l", "c"}) {
    const Exported text =
        export_sql(fmt::format("CREATE TABLE {0} (v CLOB); INSERT INTO {0} VALUES ('{{1.239}}');", table));
    EXPECT_ERROR(import_into(server.url(), text, appending), "does not fit");
  }
}

TEST_F(IntoPostgres, LoadsAChildBeforeItsParent) {
  const std::string keys =
      "SELECT conname, condeferrable FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY "
      "1";
  const std::string before = server.sql(R"(
    CREATE TABLE parent (id int PRIMARY KEY); CREATE TABLE child (id int REFERENCES parent, own parent);
    INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1, '(1)');)" +
                                        keys);
  const Exported exported = export_location(server.url(), {.mapping = {.keys = true}});
  for (const ImportOptions& options : {appending, replacing}) {
    server.sql("TRUNCATE parent, child");
    EXPECT_ERROR(import_into(server.url(), edited(exported, "<id>1</id><own>", "<id>2</id><own>"), options),
                 "violates foreign key");
    import_into(server.url(), exported, options);
    EXPECT_EQ(server.sql("TABLE child"), "1|(1)");
    EXPECT_EQ(server.sql(keys), before);
  }
}

TEST_F(IntoPostgres, DefersTheKeysOfPartitionsAndOfTheirParents) {
  const std::string keys =
      "SELECT conrelid::regclass, condeferrable FROM pg_constraint WHERE contype = 'f' ORDER BY oid";
  const std::string before = server.sql(R"(
    CREATE TABLE rental (id int PRIMARY KEY); INSERT INTO rental VALUES (1);
    CREATE TABLE fee (id int REFERENCES rental) PARTITION BY LIST (id); CREATE TABLE any_fee PARTITION OF fee DEFAULT;
    CREATE TABLE payment (id int) PARTITION BY LIST (id); CREATE TABLE "Any payment" PARTITION OF payment DEFAULT;
    ALTER TABLE "Any payment" ADD FOREIGN KEY (id) REFERENCES rental;
    INSERT INTO fee VALUES (1); INSERT INTO payment VALUES (1);)" +
                                        keys);
  const Exported exported =
      export_location(server.url(), {.selection = {.tables = {"any_fee", "payment", "rental"}}});
  server.sql("TRUNCATE rental CASCADE");
  EXPECT_THAT(import_into(server.url(), exported, appending), IsEmpty());
  EXPECT_EQ(server.sql("SELECT * FROM fee, payment"), "1|1");
  EXPECT_EQ(server.sql(keys), before);
}

TEST_F(IntoPostgres, ReplaceNamesWhatDecidedWhoSeesTheRows) {
  server.sql(R"(
    CREATE TABLE a (v int); CREATE TABLE b () INHERITS (a); CREATE TABLE c (v int); CREATE TABLE d (v int);
    ALTER TABLE c ENABLE ROW LEVEL SECURITY; GRANT SELECT ON c TO public;
    CREATE RULE kept AS ON DELETE TO d DO INSTEAD NOTHING; CREATE PUBLICATION news FOR TABLE d;
    CREATE ROLE app; CREATE TABLE e (v int); ALTER TABLE e OWNER TO app;)");
  EXPECT_THAT(import_into(server.url(), export_location(server.url()), replacing),
              ElementsAre(HasSubstr(R"("b": the table loses its place under a parent table;)"),
                          HasSubstr(R"("c": the table loses its row-level security and the privileges)"),
                          HasSubstr(R"("d": the table loses its rules and its place in a publication;)"),
                          HasSubstr(R"("e": the table loses its owner;)")));
}

TEST_F(IntoPostgres, ComputesDefaultsInTheDatabasesZoneAndReadsValuesInUtc) {
  server.sql(R"(
    CREATE TABLE a (moment timestamp); INSERT INTO a VALUES ('2020-01-01');
    CREATE TABLE b (during tsrange); INSERT INTO b VALUES ('[2020-01-01,)');)");
  const Exported exported = export_location(server.url());
  server.sql(R"(
    DROP TABLE a, b; ALTER DATABASE postgres SET TimeZone = 'JST-9';
    CREATE TABLE a (moment timestamptz, zone text DEFAULT current_setting('TimeZone')); CREATE TABLE b (during tstzrange);)");
  import_into(server.url(), exported, appending);
  EXPECT_EQ(server.sql("SELECT moment, lower(during), zone FROM a, b"),
            "2020-01-01 09:00:00+09|2020-01-01 09:00:00+09|JST-9");
}

TEST_F(IntoPostgres, TakesAnSqliteTableWithOrWithoutAPlaceForItsRowids) {
  const TempDir dir;
  const Exported exported = export_location(dir.sqlite("a", R"(
      CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words (rowid, body) VALUES (7, 'fox');)"));
  import_into(server.url(), exported, {.schema = "public"});
  EXPECT_EQ(server.sql("INSERT INTO words (body) VALUES ('dog'); TABLE words"), "7|fox\n|dog");
  server.sql("ALTER TABLE words DROP rowid");
  for (const Exported& document : {exported, Exported{exported.document, "", {}}}) {
    server.sql("TRUNCATE words");
    EXPECT_THAT(import_into(server.url(), document, appending),
                ElementsAre(HasSubstr("rowids, so they are passed over")));
    EXPECT_EQ(server.sql("TABLE words"), "fox");
  }
  EXPECT_ERROR(import_into(server.url(), {"<words><row><rowid>1</rowid></row></words>", {}, {}}, appending),
               "rowid");
}

TEST_F(IntoPostgres, TakesTextOfLengthZero) {
  const MariaDbServer source;
  source.sql("CREATE TABLE t (a CHAR(0), b VARCHAR(0)); INSERT INTO t VALUES ('', NULL);");
  import_into(server.url(), export_location(source.odbc()), {.schema = "public"});
  EXPECT_EQ(server.sql("SELECT a = '', b IS NULL FROM t"), "t|t");
}

TEST_F(IntoPostgres, KeepsNamesAsNamesAndRefusesTwoThatItWouldCutAlike) {
  server.sql("CREATE TABLE t (v int)");
  const std::string name = R"("x""; DROP TABLE t; --")";
  import_into(
      server.url(),
      export_sql(fmt::format("CREATE DOMAIN {0}.d AS INT; CREATE TABLE {0}.{0} ({0} {0}.d PRIMARY KEY);"
                             "INSERT INTO {0}.{0} VALUES (1);",
                             name),
                 {.mapping = {.keys = true}}));
  EXPECT_EQ(server.sql(fmt::format("SELECT {0} FROM {0}.{0}; SELECT count(*) FROM t", name)), "1\n0");

  const std::string stem(63, 'a');
  for (const char* script :
       {"CREATE TABLE u ({0}1 INT, {0}2 INT);", "CREATE TABLE {0}1 (v INT); CREATE TABLE {0}2 (v INT);",
        "CREATE TABLE {0}1.u (v INT); CREATE TABLE {0}2.w (v INT);",
        "CREATE DOMAIN {0}1 AS INT; CREATE DOMAIN {0}2 AS INT; CREATE TABLE u (v {0}1, w {0}2);"}) {
    EXPECT_ERROR(import_into(server.url(), export_sql(fmt::format(fmt::runtime(script), stem))),
                 "would have one name in PostgreSQL");
  }
  EXPECT_THAT(import_into(server.url(), export_sql("CREATE TABLE u (" + stem + "1 INT);")),
              ElementsAre(HasSubstr("cuts the name")));
}

TEST_F(IntoPostgres, RunsTheScriptOfAnImport) {
  const Exported exported = export_sql(R"(
    CREATE DOMAIN s.d AS VARCHAR(9);
    CREATE TABLE s."x""; --" (k INT PRIMARY KEY, t s.d, z TIMESTAMP WITH TIME ZONE, x XML);
    INSERT INTO s."x""; --" VALUES (1, U&'a''\000D\005C', TIMESTAMP '2020-01-01 02:00:00+02:00', '<a/>');)",
                                       {.mapping = {.keys = true}});
  server.sql(script_of(exported));
  EXPECT_EQ(
      server.sql(R"(SELECT "K", "T" = E'a''\r\\', "Z" = '2020-01-01 00:00+00', "X" FROM "S"."x""; --")"),
      "1|t|t|<a/>");
}

}  // namespace
}  // namespace sqlxml::test
