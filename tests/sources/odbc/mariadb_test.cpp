// MariaDB through its own driver. Each test starts a server, so one test makes several checks.

#include <string>
#include <utility>
#include <vector>

#include "sqlxml/engine/file_jobs.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

class MariaDb : public testing::Test {
 protected:
  MariaDbServer server_;
};

TEST_F(MariaDb, HasExactTypesAndValues) {
  server_.sql(read_file(source_path("tests/sources/mariadb_types.sql")));
  expect_valid_in_both_formats(server_.odbc());
  const Exported all = export_location(server_.odbc(), {.mapping = {.binary = BinaryEncoding::hex}});
  const std::vector<std::pair<std::string, std::string>> columns{
      {"flag", "TINYINT: 2|1"},
      {"utiny", "TINYINT_UNSIGNED: 0|255"},
      {"padded", "INTEGER_UNSIGNED: 3|4294967295"},
      {"big", "BIGINT: -9223372036854775808|9223372036854775807"},
      {"ubig", "BIGINT_UNSIGNED: 0|18446744073709551615"},
      {"exact", "DECIMAL_20_4: -9999999999999999.9999|0.0001"},
      {"single", "REAL: 1.5E-10|0.25"},
      {"twice", "DOUBLE: -1.7976931348623157E+308|0.1"},
      {"bits", "BIT_10: 0000000101|1111111111"},
      {"größe", "CHAR_4: a   |éééé"},
      {"latin", "VARCHAR_5: é€|"},
      {"words", "CLOB_65535: |📦"},
      {"fixed", "BINARY_2: 6100|FFFF"},
      {"bytes", "VARBINARY_3: |00275C"},
      {"clock", "TIME_2: 00:00:00.00|23:59:59.99"},
      {"moment", "TIMESTAMP_6: 1000-01-01T00:00:00.000000|9999-12-31T23:59:59.999999"},
      {"instant", "TIMESTAMP_WTZ_0: 1970-01-01T00:00:01+00:00|2038-01-19T03:14:07+00:00"},
      {"year", "YEAR: 1901|2155"},
      {"flags", "SET: |a,b"},
      {"id", "UUID: 00112233-4455-1677-8899-aabbccddeeff"},
      {"address", "INET6: ::1"},
  };
  for (const auto& [element, summary] : columns) EXPECT_EQ(column_summary(all, element), summary);
  EXPECT_THAT(column_summary(all, "size"), EndsWith(": it's|a\\b|x,y)"));
}

TEST_F(MariaDb, NeverCutsALongValue) {
  server_.sql(R"(CREATE TABLE t(a LONGTEXT, n INT, b LONGBLOB, d DECIMAL(65,30), f FLOAT);
                 INSERT INTO t SELECT REPEAT('é📦', seq), seq, REPEAT(x'00FF', seq), CONCAT(REPEAT('9', 35), '.', REPEAT('1', 30)), 16777216
                 FROM (SELECT seq FROM seq_680_to_685 UNION SELECT 2048 UNION SELECT 0 UNION SELECT 500000) s)");
  const std::vector<std::string> printed =
      split(server_.sql("SELECT CONCAT_WS('|', a, n, HEX(b), d, CAST(f AS DOUBLE)) FROM t"), '\n');
  const std::vector<Leaf> leaves =
      leaves_of(export_location(server_.odbc(), {.mapping = {.binary = BinaryEncoding::hex}}).document);
  ASSERT_EQ(leaves.size(), 5 * printed.size());
  for (std::size_t i = 0; i < leaves.size(); ++i)
    EXPECT_TRUE(leaves[i].text == split(printed[i / 5], '|')[i % 5]) << leaves[i].path << i;
}

TEST_F(MariaDb, ZeroDatesAndLongTimesAreInvalidValues) {
  server_.sql(
      "CREATE TABLE t(d DATE NOT NULL, m DATETIME, t TIME); INSERT INTO t VALUES ('0000-00-00', "
      "'2020-00-01', '-838:59:59')");
  EXPECT_ERROR(export_location(server_.odbc()),
               R"(row 1, column "d": the text '0000-00-00' does not fit DATE)");
  EXPECT_ERROR(export_query(server_.odbc(), "SELECT m FROM t"), "'2020-00-01 00:00:00' does not fit");
  const Exported nulled =
      export_location(server_.odbc(), {.mapping = {.invalid_values = InvalidValues::null}});
  EXPECT_THAT(nulled.document, HasSubstr("<row/>"));
  EXPECT_EQ(nulled.warnings.size(), 3);
  EXPECT_THAT(
      export_location(
          server_.odbc(),
          {.column_types = {{"d", CharacterType{}}, {"m", CharacterType{}}, {"t.t", CharacterType{}}}})
          .document,
      HasSubstr("<d>0000-00-00</d><m>2020-00-01 00:00:00</m><t>-838:59:59</t>"));
}

TEST_F(MariaDb, PagesGiveEachRowOnceWhileAWriterRuns) {
  server_.sql(
      R"(CREATE TABLE keyed(a INT, b BIGINT UNSIGNED, PRIMARY KEY (a, b)) SELECT CAST(seq DIV 7 AS SIGNED) - 9 AS a, seq AS b FROM seq_1_to_20000;
                 CREATE TABLE unkeyed(b INT, KEY (b)) SELECT seq AS b FROM seq_20000_to_1;)");
  int deleted = 0;
  const auto write = [&](const Progress&) {
    server_.sql(
        fmt::format("DELETE FROM keyed WHERE b = {0}; DELETE FROM unkeyed WHERE b = 20001 - {0}", ++deleted));
  };
  const std::string xml = export_location(server_.odbc(), {.on_progress = write}).document;
  for (const std::string table : {"keyed", "unkeyed"}) {
    EXPECT_EQ(xpath(xml, fmt::format("concat(count(//{0}/row), ' ', sum(//{0}/row/b))", table)),
              "20000 200010000");
  }
  EXPECT_GT(deleted, 4);
}

TEST_F(MariaDb, ChinookValidates) {
  SKIP_WITHOUT_CORPUS();
  server_.sql(read_file(corpus_path("sql/chinook_mysql.sql")));
  expect_valid_in_both_formats(server_.odbc("Chinook"), {.keys = true});
  const Exported exported = export_location(server_.odbc("Chinook"), {.mapping = {.keys = true}});
  EXPECT_EQ(xpath(exported.document, "count(//row)"), "15607");
  EXPECT_EQ(xpath(exported.xsd, "count(//@refer)"), "11");
}

TEST_F(MariaDb, LeavesOutAForeignKeyThatOnlyACollationSatisfies) {
  server_.sql(R"(CREATE TABLE p(k VARCHAR(3) PRIMARY KEY); CREATE TABLE c(k VARCHAR(3) REFERENCES p(k));
                 INSERT INTO p VALUES ('a'); INSERT INTO c VALUES ('A');)");
  const Exported exported = export_location(server_.odbc(), {.mapping = {.keys = true}});
  EXPECT_THAT(exported.warnings, ElementsAre(HasSubstr(R"(1 row(s) have no exact match in "p")")));
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST_F(MariaDb, ShowsOnlyWhatTheUserMaySelectAndOnlyReads) {
  server_.sql(
      R"(CREATE TABLE t(shown ENUM('a', 'bb'), salary INT); INSERT INTO t VALUES ('a', 2); CREATE TABLE hidden(v INT);
                 CREATE USER ann@localhost; GRANT SELECT (shown), INSERT ON t TO ann@localhost;)");
  EXPECT_EQ(on_one_line(export_location(server_.odbc("db", "ann")).document),
            "<db><db><t><row><shown>a</shown></row></t></db></db>");
  EXPECT_EQ(on_one_line(export_query(server_.odbc(), "SELECT shown, salary / 3 AS third FROM t").document),
            "<table><row><shown>a</shown><third>0.6667</third></row></table>");
  for (const char* sql : {"DROP TABLE t", "DELETE FROM t RETURNING salary", "SELECT 1; DROP TABLE t"}) {
    EXPECT_NE(error_of([&] { export_query(server_.odbc(), sql); }), "no error") << sql;
  }
  EXPECT_EQ(server_.sql("SELECT count(*) FROM t"), "1");
}

TEST_F(MariaDb, AServerThatStopsLeavesNoOutput) {
  server_.sql("CREATE TABLE t SELECT seq FROM seq_1_to_100000");
  const TempDir dir;
  const ExportOptions options{.on_progress = [&](const Progress& now) {
    if (now.rows > 0) server_.stop();
  }};
  EXPECT_ERROR(export_to_files(server_.odbc(), {dir.path("out.xml")}, options), R"(table "t")");
  EXPECT_THAT(dir.list(), IsEmpty());
}

TEST_F(MariaDb, FloatsAreExactByEveryPath) {
  server_.sql(
      R"(CREATE TABLE tick(id INT PRIMARY KEY, level FLOAT) SELECT seq AS id, seq + 0.5 AS level FROM seq_1_to_5000;
                 CREATE VIEW tick_view AS SELECT * FROM tick;
                 CREATE TABLE edge(note TEXT, f FLOAT);
                 INSERT INTO edge(f) VALUES (16777216), (1.2345678), (0.1), (-3.4028234e38), (1e-45);)");
  for (const Selection& selection : {Selection{.tables = {"tick"}}, Selection{.tables = {"tick_view"}},
                                     Selection{.query = "SELECT * FROM tick"}}) {
    EXPECT_EQ(xpath(export_location(server_.odbc(), {.selection = selection}).document,
                    "count(//row[level = id + 0.5])"),
              "5000");
  }
  // After a long column, a value is fetched by itself.
  for (const Selection& selection : {Selection{.tables = {"edge"}}, Selection{.query = "SELECT f FROM edge"},
                                     Selection{.query = "SELECT * FROM edge"}}) {
    EXPECT_EQ(column_summary(export_location(server_.odbc(), {.selection = selection}), "f"),
              "REAL: 16777216|1.2345678|0.1|-3.4028235E+38|1E-45");
  }
}

TEST_F(MariaDb, LabelsAndStoredBytesAreNotGarbled) {
  server_.sql(R"(CREATE TABLE vote(mark ENUM('👍', '👎', '?', 'it''s', 'unused 📦') COLLATE utf8mb4_bin,
                                   marks SET('👍', 'x'), raw ENUM(x'FF', 'A') CHARACTER SET binary);
                 INSERT INTO vote VALUES ('👎', '👍,x', 1), ('?', '', 2);
                 CREATE TABLE dish(name VARCHAR(20), notes TEXT) CHARACTER SET latin1;
                 INSERT INTO dish VALUES (_latin1 x'6372C3A87065', _latin1 x'F09F93A6');
                 CREATE DATABASE DB; CREATE TABLE DB.other(n INT);)");
  const SqlType utf8 = SqlType::parse("VARCHAR(20) CHARACTER SET UTF8");
  const Exported exported = export_location(
      server_.odbc() + ";CHARSET=latin1",
      {.mapping = {.binary = BinaryEncoding::hex}, .column_types = {{"name", utf8}, {"notes", utf8}}});
  EXPECT_THAT(exported.warnings, IsEmpty());
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  EXPECT_THAT(column_summary(exported, "mark"), EndsWith(": 👎|?"));
  EXPECT_THAT(exported.xsd,
              AllOf(HasSubstr(R"(value="unused 📦")"), HasSubstr(R"(value="it's")"), Not(HasSubstr("other"))));
  EXPECT_EQ(column_summary(exported, "marks"), "SET: 👍,x|");
  EXPECT_THAT(column_summary(exported, "raw"), EndsWith(": FF|41"));
  EXPECT_EQ(xpath(exported.document, "concat(//name, //notes)"),
            server_.sql("SELECT CONVERT(BINARY CONCAT(name, notes) USING utf8mb4) FROM dish"));
  EXPECT_ERROR(export_location(server_.odbc(), {.selection = {.query = "SELECT name FROM dish"},
                                                .column_types = {{"name", utf8}}}),
               "a CHARACTER SET cannot apply");
}

TEST_F(MariaDb, AQueryMayUseNoTableOrGiveBits) {
  EXPECT_EQ(xpath(export_query(server_.odbc(), "SELECT 1 AS a").document, "string(//a)"), "1");
  server_.sql(R"(CREATE TABLE t (n INT, one BIT(1), nine BIT(9));
                 INSERT INTO t SELECT seq, nullif(seq % 3, 2), seq % 512 FROM seq_1_to_1500;)");
  const std::string document =
      export_query(server_.odbc(), "SELECT * FROM t", {.binary = BinaryEncoding::hex}).document;
  EXPECT_EQ(xpath(document, "count(//row[n mod 3 = 0][one = 'false'] | //row[n mod 3 = 1][one = 'true'])"),
            "1000");
  EXPECT_EQ(xpath(document, "count(//one)"), "1000");
  EXPECT_EQ(xpath(document, "string(//row[n = 257]/nine)"), "0101");
}

TEST_F(MariaDb, TextThatTheServerCannotDecodeIsAnError) {
  for (const auto& [character_set, bytes] :
       {std::pair("ascii", "636166C3A9"), {"cp1250", "81"}, {"cp1251", "98"}, {"sjis", "8740"}}) {
    server_.sql(
        fmt::format("SET sql_mode = ''; CREATE OR REPLACE TABLE t (s VARCHAR(9) CHARSET {});"
                    "INSERT INTO t VALUES (_binary X'{}');",
                    character_set, bytes));
    EXPECT_ERROR(export_location(server_.odbc()), "its true CHARACTER SET") << character_set;
  }
  const ExportOptions options{.column_types = {{"s", SqlType::parse("VARCHAR(9) CHARACTER SET CP932")}}};
  EXPECT_EQ(xpath(export_location(server_.odbc(), options).document, "string(//s)"), "①");
}

TEST_F(MariaDb, ReadsTheViewsThatItsClientReads) {
  server_.sql(
      R"(CREATE TABLE t(city VARCHAR(9), f FLOAT) CHARSET utf8mb4; INSERT INTO t VALUES ('Łódź', 16777216);
                 CREATE VIEW lossy AS SELECT CONVERT(city USING latin1) AS latin FROM t;
                 CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN 2 * n;
                 CREATE VIEW calling AS SELECT twice(4) AS n, city AS name, f AS size FROM t;
                 CREATE USER ann@localhost; GRANT SELECT ON db.* TO ann@localhost;)");
  const Exported exported = export_location(server_.odbc("db", "ann"));
  EXPECT_THAT(exported.warnings, IsEmpty());
  EXPECT_EQ(xpath(exported.document, "string(//latin)"), server_.sql("SELECT * FROM lossy"));
  EXPECT_EQ(xpath(exported.document, "concat(//n, '|', //name, '|', //size)"), "8|Łódź|16777216");
}

TEST_F(MariaDb, AViewsOwnConversionsHideNoUndecodableText) {
  server_.sql(
      R"(SET sql_mode = ''; CREATE TABLE t(id INT PRIMARY KEY, a CHAR(1) CHARSET utf8mb4, b CHAR(1) CHARSET cp1250);
                 INSERT INTO t SELECT seq, 'Ł', 'b' FROM seq_1_to_66000; UPDATE t SET b = _binary X'81' WHERE id = 66000;
                 CREATE VIEW v AS SELECT CONVERT(a USING latin1) AS a, b FROM t;)");
  EXPECT_ERROR(export_location(server_.odbc(), {.selection = {.tables = {"v"}}}), "Cannot convert");
}

TEST_F(MariaDb, LeavesOutAKeyThatTheEngineDoesNotEnforce) {
  server_.sql(R"(CREATE TABLE a(id INT PRIMARY KEY) ENGINE = MyISAM; CREATE TABLE b LIKE a;
                 INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);
                 CREATE TABLE merged(id INT PRIMARY KEY) ENGINE = MERGE UNION = (a, b);)");
  const Exported exported = export_location(server_.odbc(), {.mapping = {.keys = true}});
  EXPECT_THAT(exported.warnings, ElementsAre(HasSubstr(R"(table "merged")")));
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST_F(MariaDb, NamesAllThatItLeavesOut) {
  server_.sql(R"(CREATE TABLE kept(id INT PRIMARY KEY, unseen INT INVISIBLE DEFAULT 7) WITH SYSTEM VERSIONING;
                 INSERT INTO kept VALUES (1), (2);
                 CREATE TABLE gone(n INT); CREATE VIEW stale AS SELECT n FROM gone; DROP TABLE gone;
                 CREATE VIEW late AS SELECT (SELECT seq FROM seq_1_to_2 WHERE seq <= id) AS n FROM kept;
                 CREATE SEQUENCE counter;
                 INSTALL SONAME 'ha_blackhole'; CREATE TABLE no_engine(n INT) ENGINE = BLACKHOLE;
                 FLUSH TABLES; UNINSTALL SONAME 'ha_blackhole';
                 CREATE TABLE discarded(n INT); ALTER TABLE discarded DISCARD TABLESPACE;
                 CREATE TABLE staff(name INT, salary INT, secret INT); CREATE TABLE inbox(n INT);
                 CREATE USER ann@localhost; GRANT SELECT (name), INSERT (salary) ON staff TO ann@localhost;
                 GRANT INSERT ON inbox TO ann@localhost;)");
  const auto unreadable = [](const std::string& table) {
    return HasSubstr('"' + table + "\": it cannot be read");
  };
  const Exported all = export_location(server_.odbc(), {.mapping = {.keys = true}});
  EXPECT_THAT(all.warnings, testing::UnorderedElementsAre(unreadable("stale"), unreadable("late"),
                                                          unreadable("no_engine"), unreadable("discarded"),
                                                          HasSubstr(R"("counter": it is a sequence)"),
                                                          HasSubstr(R"("kept": its history is left out)")));
  EXPECT_EQ(on_one_line(all.document),
            "<db><db><inbox/><kept><row><id>1</id><unseen>7</unseen></row><row><id>2</id><unseen>7</unseen></"
            "row></kept>"
            "<staff/></db></db>");
  EXPECT_EQ(xpath(all.xsd, "count(//*[local-name()='selector'])"), "1");

  const auto export_named = [&](const std::string& table) {
    return export_location(server_.odbc(), {.selection = {.tables = {table}}});
  };
  EXPECT_ERROR(export_named("stale"), "references invalid table");
  EXPECT_ERROR(export_named("late"), "Subquery returns more than 1 row");
  EXPECT_EQ(xpath(export_named("counter").document, "//start_value"), "1");
  EXPECT_THAT(export_location(server_.odbc("db", "ann")).warnings,
              ElementsAre(unreadable("inbox"), HasSubstr(R"(column "salary": the user may not read it)"),
                          HasSubstr(R"("staff": only the columns that the user may read)")));
}

TEST_F(MariaDb, NoSettingOfTheServerCutsOrChangesAnExport) {
  server_.sql(R"(CREATE TABLE t(c CHAR(3), day DATE, bits BIT(3), mark ENUM('👍', '')) WITH SYSTEM VERSIONING;
                 INSERT INTO t VALUES ('é', NULL, NULL, ''), ('', '2020-01-02', 1, '👍'), (NULL, NULL, 2, NULL);
                 CREATE VIEW slow AS SELECT SLEEP(0.1) AS was_woken, GROUP_CONCAT(seq) AS list FROM seq_1_to_9;
                 CREATE VIEW deep AS WITH RECURSIVE r AS (SELECT 1 AS n UNION SELECT n + 1 FROM r WHERE n < 1500)
                   SELECT max(n) AS deepest FROM r;
                 CREATE USER ann@localhost; GRANT SELECT ON db.* TO ann@localhost;)");
  const Exported before = export_location(server_.odbc("db", "ann"));
  EXPECT_EQ(xpath(before.document, "concat(count(//t/row), ' ', //was_woken, ' ', //list, ' ', //deepest)"),
            "3 0 1,2,3,4,5,6,7,8,9 1500");
  server_.sql(R"(SET GLOBAL sql_select_limit = 1, GLOBAL max_join_size = 1, GLOBAL max_statement_time = 0.05,
                     GLOBAL group_concat_max_len = 4, GLOBAL system_versioning_asof = '2001-01-01 00:00:00',
                     GLOBAL init_connect = 'SET NAMES latin1',
                     GLOBAL sql_mode = 'ORACLE,EMPTY_STRING_IS_NULL,PAD_CHAR_TO_FULL_LENGTH,NO_BACKSLASH_ESCAPES')");
  const Exported after = export_location(server_.odbc("db", "ann"));
  EXPECT_EQ(after.document, before.document);
  EXPECT_EQ(after.xsd, before.xsd);
  // A query means what it would in the server's own client.
  EXPECT_EQ(xpath(export_query(server_.odbc(), R"(SELECT "c" || '!' AS v FROM t)").document, "//v"), "é!");
  EXPECT_ERROR(export_query(server_.odbc(), "SELECT REPEAT('a', 20000000) AS v"), "max_allowed_packet");
}

}  // namespace
}  // namespace sqlxml::test
