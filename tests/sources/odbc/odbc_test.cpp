// ODBC's own catalog and type codes, tried with SQLite's driver.

#include <optional>
#include <string>

#include "sources/odbc/src/type_codes.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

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

TEST(AnyOdbcDriver, LeavesOutABrokenViewUnlessItIsNamed) {
  const TempDir dir;
  const std::string source = "odbc:Driver=SQLite3;Database=" + dir.sqlite("db", R"(
      CREATE TABLE kept(n INTEGER); INSERT INTO kept VALUES (1), (-9223372036854775808);
      CREATE VIEW late AS SELECT abs(n) AS m FROM kept;
      CREATE TABLE gone(m INTEGER); CREATE VIEW stale AS SELECT m FROM gone; DROP TABLE gone;)");
  const Exported all = export_location(source);
  EXPECT_EQ(xpath(all.document, "concat(count(/*/*/*), ' ', count(//kept/row))"), "1 2");
  EXPECT_THAT(all.warnings, ElementsAre(HasSubstr(R"("stale": it cannot be read)"),
                                        HasSubstr(R"("late": it cannot be read)")));
  EXPECT_THAT(export_location(source, {.selection = {.tables = {"kept"}}}).warnings, IsEmpty());
  EXPECT_ERROR(export_location(source, {.selection = {.tables = {"stale"}}}), "no such table");
  EXPECT_ERROR(export_location(source, {.selection = {.tables = {"late"}}}), "integer overflow");
}

TEST(AnyOdbcDriver, TakesNoPartialOrExpressionIndexForAKey) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(
      CREATE TABLE t(a INTEGER, b INTEGER, c INTEGER UNIQUE); INSERT INTO t VALUES (1, 1, 1), (1, 2, 2);
      CREATE UNIQUE INDEX partial ON t(a) WHERE b = 1; CREATE UNIQUE INDEX computed ON t(a, b + 1);)");
  const Exported exported =
      export_location("odbc:Driver=SQLite3;Database=" + path, {.mapping = {.keys = true}});
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  EXPECT_EQ(xpath(exported.xsd, "concat(count(//*[local-name()='field']), //*[local-name()='field']/@xpath)"),
            "1c");
}

TEST(AnyOdbcDriver, LeavesOutAListedKeyThatTheRowsBreak) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(
      CREATE TABLE t(a INTEGER); INSERT INTO t VALUES (1), (1), (NULL), (NULL); CREATE INDEX i ON t(a);
      PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = 'CREATE UNIQUE INDEX i ON t(a)' WHERE name = 'i';)");
  const Exported exported =
      export_location("odbc:Driver=SQLite3;Database=" + path, {.mapping = {.keys = true}});
  EXPECT_THAT(exported.warnings, ElementsAre(HasSubstr("1 value(s) are in several rows")));
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST(AnyOdbcDriver, ChangesNoNameOrValueOfSqlite) {
  const TempDir dir;
  const std::string source = "odbc:Driver=SQLite3;Database=" + dir.sqlite("größe.db", R"(
      CREATE TABLE "Umsätze"("a.b" INTEGER, twice INTEGER AS (2 * "a.b"), "größe" DOUBLE, name VARCHAR(9));
      INSERT INTO "Umsätze" VALUES (4, 0.1 + 0.2, CAST(x'6372EA7065' AS TEXT));
      CREATE TABLE loose(n INTEGER); INSERT INTO loose VALUES (1.5);)");
  const ExportOptions options{.selection = {.tables = {"Umsätze"}},
                              .column_types = {{"name", SqlType::parse("VARCHAR(9) CHARACTER SET LATIN1")}}};
  EXPECT_EQ(on_one_line(export_location(source, options).document),
            "<Umsätze><row><a.b>4</a.b><twice>8</twice><größe>0.30000000000000004</größe><name>crêpe</name></"
            "row></Umsätze>");
  EXPECT_ERROR(export_location(source, {.selection = {.tables = {"loose"}}}), "'1.5' does not fit");
  EXPECT_THAT(dir.list(), ElementsAre("größe.db"));
}

TEST(AnyOdbcDriver, KeepsEveryDigitOfAQueryOfSqlite) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(CREATE TABLE t(n INTEGER, x DOUBLE, clock TIME);
      INSERT INTO t VALUES (1, 0.1 + 0.2, '01:02:03.25'), (9007199254740993, 1.5, NULL);)");
  EXPECT_EQ(
      on_one_line(
          export_query("odbc:Driver=SQLite3;Database=" + path, "SELECT * FROM t ORDER BY n DESC;").document),
      "<table><row><n>9007199254740993</n><x>1.5</x></row>"
      "<row><n>1</n><x>0.30000000000000004</x><clock>01:02:03.25</clock></row></table>");
}

TEST(AnyOdbcDriver, KeepsEveryDigitOfANumericOfSqlite) {
  const TempDir dir;
  const std::string source = "odbc:Driver=SQLite3;Database=" + dir.sqlite("db", R"(
      CREATE TABLE t(n NUMERIC(20,0)); INSERT INTO t VALUES (9007199254740993), (0.99), (0.1 + 0.2), (0.00001);)");
  for (const Exported& exported : {export_location(source), export_query(source, "SELECT n FROM t")})
    EXPECT_EQ(column_summary(exported, "n"), "NUMERIC: 9007199254740993|0.99|0.30000000000000004|0.00001");
}

TEST(AnyOdbcDriver, GivesTheDecimalsOfSqliteAsTheFileDoes) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(
      CREATE TABLE t(n DECIMAL, s DECIMAL_TEXT); INSERT INTO t VALUES (66353433638882 / 1e6, '0.12345678901234567890123');
      WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 20000)
      INSERT INTO t SELECT i * 7919.0 / 104729, i FROM c;)");
  const auto rows_of = [](const std::string& source) {
    const std::string document = export_location(source).document;
    return document.substr(document.find("<row>"), document.rfind("</row>") - document.find("<row>"));
  };
  const std::string rows = rows_of("odbc:Driver=SQLite3;Database=" + path);
  EXPECT_THAT(rows.substr(0, 200),
              AllOf(HasSubstr(">66353433.638882<"), HasSubstr(">0.12345678901234567890123<")));
  EXPECT_TRUE(rows == rows_of(path));
  const Exported as_bytes =
      export_location("odbc:Driver=SQLite3;Database=" + path,
                      {.mapping = {.binary = BinaryEncoding::hex}, .column_types = {{"n", BinaryType{}}}});
  EXPECT_THAT(as_bytes.document.substr(0, 1000), HasSubstr(">36363335333433332E363338383832<"));
}

TEST(AnyOdbcDriver, FindsSqlitesForeignKeysHoweverTheyAreWritten) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", R"(
      CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(a INTEGER REFERENCES p, b INTEGER REFERENCES P(ID));
      INSERT INTO p VALUES (1); INSERT INTO c VALUES (1, 1);)");
  const Exported exported =
      export_location("odbc:Driver=SQLite3;Database=" + path, {.mapping = {.keys = true}});
  EXPECT_EQ(xpath(exported.xsd, "count(//*[local-name()='keyref'])"), "2");
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST(PostgresOdbcDriver, ANoticeIsNoErrorAndALateErrorIsNoEnd) {
  const PostgresServer server;
  server.sql(R"(CREATE FUNCTION noisy(n int) RETURNS int LANGUAGE plpgsql
                AS $$ BEGIN RAISE WARNING 'mind' USING ERRCODE = '22012'; RAISE NOTICE 'hello'; RETURN n; END $$)");
  const std::string rows = " AS v FROM generate_series(1, 5000) n";
  EXPECT_EQ(xpath(export_query(server.odbc(), "SELECT public.noisy(n)" + rows).document, "count(//v)"),
            "5000");
  EXPECT_ERROR(export_query(server.odbc(), "SELECT 1 / (4500 - n)" + rows), "division by zero");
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
