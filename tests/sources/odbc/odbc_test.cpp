#include "sources/odbc/src/type_codes.hpp"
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

TEST(AnyOdbcDriver, IsReadThroughOdbcsOwnCatalog) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(
      CREATE TABLE "a ""b"""(id INTEGER PRIMARY KEY, name VARCHAR(5) UNIQUE, weight DOUBLE, photo BLOB, notes TEXT);
      CREATE TABLE child(parent INTEGER REFERENCES "a ""b"""(id));
      INSERT INTO "a ""b""" VALUES (1, 'é📦', 0.5, x'00FF', printf('%.9000c', 'é')), (2, NULL, NULL, NULL, NULL);
      INSERT INTO child VALUES (2);)");
  const Exported exported =
      export_location("odbc:Driver=SQLite3;Database=" + path, {.mapping = {.keys = true}});
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  EXPECT_EQ(leaves_of(exported.document).size(), 7);
  EXPECT_EQ(xpath(exported.document, "concat(//name, //weight, //photo, string-length(//notes))"),
            "é📦0.5AP8=9000");
  EXPECT_EQ(xpath(exported.xsd, "count(//*[local-name()='selector'])"), "3");
}

TEST(AnyOdbcDriver, CutsNoNameInSilence) {
  const TempDir dir;
  const std::string path = dir.sqlite(
      "db", fmt::format("CREATE TABLE t({} INT); INSERT INTO t VALUES (1);", std::string(3000, 'a')));
  EXPECT_ERROR(export_location("odbc:Driver=SQLite3;Database=" + path), "the name of column 1 is too long");
}

TEST(OdbcTypeCodes, IncludeThoseOfSqlServer) {
  const auto type_for = [](const odbc::ColumnDescription& column) {
    const std::optional<SqlType> type = odbc::type_of_code(column);
    return type ? to_sql(type->underlying()) : "none";
  };
  EXPECT_EQ(type_for({.type_code = -154, .size = 16, .decimal_digits = 7}), "TIME(7)");
  EXPECT_EQ(type_for({.type_code = -155, .size = 30, .decimal_digits = 3}), "TIMESTAMP(3) WITH TIME ZONE");
  EXPECT_EQ(type_for({.type_code = -152}), "XML");
  EXPECT_EQ(type_for({.type_code = -151}), "BLOB");
  EXPECT_EQ(type_for({.type_code = -150}), "none");
  EXPECT_EQ(type_for({.type_code = -11}), "UUID");
  EXPECT_EQ(type_for({.type_code = -9, .size = 0}), "CLOB");
  EXPECT_EQ(type_for({.type_code = -6, .is_unsigned = true}), "TINYINT UNSIGNED");
  EXPECT_EQ(type_for({.type_code = 3, .size = 19, .decimal_digits = 4, .type_name = "money"}),
            "DECIMAL(19,4)");
}

}  // namespace
}  // namespace sqlxml::test
