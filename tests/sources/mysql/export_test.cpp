#include "sqlxml/engine/file_jobs.hpp"
#include "tests/sources/mysql/fixture.hpp"

namespace sqlxml::test {
namespace {

TEST(MySqlBesideOdbc, GivesTheSameDocumentAndXsd) {
  const MariaDbServer server;
  server.sql(read_file(source_path("tests/sources/mariadb_types.sql")) + R"(
    CREATE TABLE p(k VARCHAR(3) PRIMARY KEY, n INT, unseen INT INVISIBLE DEFAULT 7, twice INT AS (2 * n), KEY (n),
                   mark ENUM('👍', '?') COLLATE utf8mb4_bin, marks SET('👍', '👎') COLLATE utf8mb4_bin);
    CREATE TABLE c(k VARCHAR(3) REFERENCES p(k)); CREATE VIEW v AS SELECT k, n / 3 AS third FROM p;
    INSERT INTO p(k, n, mark, marks) VALUES ('a', 2, 1, 2), ('b', 1, 2, 3); INSERT INTO c VALUES ('b'), ('A');)");
  for (const ExportOptions& options :
       {ExportOptions{.mapping = {.keys = true}}, ExportOptions{.shape = {.nest = {"c"}}},
        ExportOptions{.selection = {.tables = {"p"}, .excluded_columns = {"p.n"}, .where = {"n < 2"}}}}) {
    const Exported native = export_location(server.url(), options);
    const Exported through_odbc = export_location(server.odbc(), options);
    EXPECT_EQ(native.document, through_odbc.document);
    EXPECT_EQ(native.xsd, through_odbc.xsd);
    EXPECT_EQ(native.warnings, through_odbc.warnings);
  }
  const Exported all = export_location("mariadb" + server.url().substr(std::string_view("mysql").size()));
  EXPECT_THAT(all.document, HasSubstr("<k>a</k><n>2</n><unseen>7</unseen><twice>4</twice><mark>👍</mark>"));
  EXPECT_THAT(all.xsd, HasSubstr("set('👍','👎')"));
  expect_valid_in_both_formats(server.url());
}

TEST_F(MySql, ZeroDatesWidenTheirColumnsAsInAScript) {
  const std::string script = R"(SET sql_mode = '';
    CREATE TABLE t(d DATE NOT NULL, m DATETIME(2), s TIMESTAMP NULL, t TIME(1), e ENUM('a', 'b'), sound DATE);
    INSERT INTO t VALUES ('2020-01-01', '2020-01-00 01:02:03.45', NULL, '01:00:00', 'a', '2020-01-31'),
                         ('0000-00-00', NULL, '0000-00-00 00:00:00', '-838:59:59', '', '2020-02-29');)";
  sql(script);
  const TempDir dir;
  const Exported expected =
      export_from(*open_source(dir.write("db.sql", script), {.script = {.dialect = SqlDialect::mysql}}), {});
  const Exported live = export_location(url());
  for (const char* column : {"d", "m", "s", "t", "e", "sound"})
    EXPECT_EQ(column_summary(live, column), column_summary(expected, column));
  EXPECT_EQ(column_summary(live, "d"), "VARCHAR_10: 2020-01-01|0000-00-00");
  EXPECT_EQ(live.warnings.size(), 5);
  EXPECT_EQ(column_summary(export_query(url(), "SELECT sound, t FROM t"), "t"),
            "VARCHAR_12: 01:00:00.0|-838:59:59.0");

  const Exported nulled = export_location(url(), {.mapping = {.invalid_values = InvalidValues::null}});
  EXPECT_EQ(column_summary(nulled, "d"), "DATE: 2020-01-01");
  EXPECT_ERROR(export_from(*open_source(url(), {.inspection = ValueInspection::off}), {}),
               R"(row 1, column "m": the text '2020-01-00 01:02:03.45' does not fit)");

  sql("SET sql_mode = 'ALLOW_INVALID_DATES'; UPDATE t SET sound = '2020-02-31' WHERE e = 'a'");
  EXPECT_EQ(column_summary(export_location(url()), "sound"), "VARCHAR_10: 2020-02-31|2020-02-29");
}

TEST_F(MySql, ReadsOneSnapshotAndWarnsOfATableWithout) {
  sql("CREATE TABLE a " + numbers(30'000) +
      "; CREATE TABLE b SELECT * FROM a; CREATE TABLE c(n INT) ENGINE = MyISAM");
  int deleted = 0;
  const auto write = [&](const Progress&) {
    sql(fmt::format("DELETE FROM a WHERE n = 30001 - {0}; DELETE FROM b WHERE n = {0}", ++deleted));
  };
  const Exported exported = export_location(url(), {.on_progress = write});
  EXPECT_GT(deleted, 4);
  EXPECT_EQ(xpath(exported.document, "concat(count(//a/row), ' ', count(//b/row))"), "30000 30000");
  EXPECT_THAT(exported.warnings, ElementsAre(HasSubstr(R"("c": its engine, MyISAM, has no snapshots)")));
}

TEST_F(MySql, NoSettingOfTheServerChangesAnExport) {
  sql(R"(SET time_zone = '+00:00';
         CREATE TABLE t(c CHAR(3), latin VARCHAR(3) CHARSET latin1, s TIMESTAMP NULL, f FLOAT, wide LONGTEXT);
         INSERT INTO t VALUES ('é', '€', '2020-06-01 12:00:00', 16777216, REPEAT('📦', 500)), ('', '', NULL, 0.1, '');
         CREATE USER ann@localhost; GRANT SELECT ON db.* TO ann@localhost;)");
  const Exported before = export_location(server_.url("db", "ann"));
  EXPECT_THAT(before.document,
              HasSubstr("<c>é  </c><latin>€</latin><s>2020-06-01T12:00:00+00:00</s><f>16777216</f>"));
  EXPECT_EQ(xpath(before.document, "string-length(//wide)"), "500");
  sql(R"(SET GLOBAL sql_select_limit = 1, GLOBAL time_zone = '-11:00', GLOBAL init_connect = 'SET NAMES latin1',
             GLOBAL sql_mode = 'ANSI,PAD_CHAR_TO_FULL_LENGTH,NO_BACKSLASH_ESCAPES')");
  const Exported after = export_location(server_.url("db", "ann"));
  EXPECT_EQ(after.document, before.document);
  EXPECT_EQ(after.xsd, before.xsd);
  // A query means what it would in the server's own client.
  EXPECT_EQ(xpath(export_query(url(), R"(SELECT "c" || '!' AS v FROM t)").document, "string(//v)"), "é!");
}

TEST_F(MySql, AQueryHasExactTypesAndOnlyReads) {
  sql("CREATE TABLE t(b BIT(9), f FLOAT, s TIMESTAMP NULL, u BIGINT UNSIGNED, x DECIMAL(6,2));"
      "SET time_zone = '+00:00'; INSERT INTO t VALUES (5, 1.2345678, '2020-01-01', ~0, -1.5)");
  const Exported all = export_query(url(), "SELECT t.*, IFNULL(b, b) AS chosen, NULL AS nothing FROM t");
  EXPECT_EQ(column_summary(all, "b"), "BIT_9: 000000101");
  EXPECT_EQ(column_summary(all, "chosen"), "BIT_9: 000000101");
  EXPECT_EQ(column_summary(all, "f"), "REAL: 1.2345678");
  EXPECT_EQ(column_summary(all, "s"), "TIMESTAMP_WTZ_0: 2020-01-01T00:00:00+00:00");
  EXPECT_EQ(column_summary(all, "u"), "BIGINT_UNSIGNED: 18446744073709551615");
  EXPECT_EQ(column_summary(all, "x"), "DECIMAL_6_2: -1.50");

  // The digit 5 is also a byte that a BIT(8) can hold.
  sql("CREATE TABLE eight(b BIT(8)); INSERT INTO eight VALUES (5), (53); CREATE VIEW v AS SELECT IFNULL(b, "
      "b) AS b FROM eight");
  const std::string expected = "BIT_8: 00000101|00110101";
  EXPECT_EQ(column_summary(export_query(url(), "SELECT b FROM eight"), "b"), expected);
  EXPECT_THAT(column_summary(export_location(url(), {.selection = {.tables = {"v"}}}), "b"),
              testing::AnyOf(expected, "INTEGER_UNSIGNED: 5|53"));
  if (server_.is_mariadb()) {
    EXPECT_EQ(column_summary(export_query(url(), "SELECT b FROM v"), "b"), expected);
  } else {
    EXPECT_ERROR(export_query(url(), "SELECT b FROM v"), "select it with + 0");
  }

  for (const char* query :
       {"DROP TABLE t", "DELETE FROM t RETURNING f", "SELECT 1; DROP TABLE t", "SELECT ?"})
    EXPECT_NE(error_of([&] { export_query(url(), query); }), "no error") << query;
  EXPECT_EQ(sql("SELECT count(*) FROM t"), "1");
}

TEST_F(MySql, TextThatTheServerCannotDecodeIsAnError) {
  sql("SET sql_mode = ''; CREATE TABLE t(s VARCHAR(9) CHARSET cp1250); INSERT INTO t VALUES ('?'), (_binary "
      "X'81')");
  EXPECT_ERROR(export_location(url()), "its true CHARACTER SET");
  const ExportOptions options{.column_types = {{"s", SqlType::parse("VARCHAR(9) CHARACTER SET CP1251")}}};
  EXPECT_EQ(column_summary(export_location(url(), options), "s"), "VARCHAR_9: ?|Ѓ");
}

TEST_F(MySql, SaysIfWarningsCouldHideALostValue) {
  sql("CREATE TABLE t " + numbers(66'000) +
      "; CREATE USER ann@localhost; GRANT SELECT ON db.* TO ann@localhost");
  const auto with_loss_at = [&](int row) {
    return export_query(
        server_.url("db", "ann"),
        fmt::format(
            "SELECT CAST(CONCAT(n, 'x') AS SIGNED) AS a, REPEAT('x', (n = {}) * 2000000000) AS b FROM t",
            row));
  };
  EXPECT_ERROR(with_loss_at(1), "max_allowed_packet");
  EXPECT_THAT(with_loss_at(66'000).warnings, ElementsAre(HasSubstr("of its 66001 warnings")));
}

TEST_F(MySql, AnErrorInMidResultLeavesNoOutput) {
  sql("CREATE TABLE t " + numbers(100'000) +
      "; CREATE TABLE u(n INT); INSERT INTO u VALUES (90000), (90000)");
  const TempDir dir;
  EXPECT_ERROR(
      export_to_files(url(), {dir.path("out.xml")},
                      {.selection = {.query = "SELECT n, (SELECT n FROM u WHERE u.n = t.n) AS m FROM t"}}),
      "Subquery returns more than 1 row");

  // The rows that are left unread do not keep the source from its next export.
  const std::unique_ptr<Source> source = open_source(url());
  const auto cancel = [](const Progress& now) {
    if (now.rows > 0) throw Error("cancelled");
  };
  EXPECT_ERROR(export_from(*source, {.on_progress = cancel}), "cancelled");
  EXPECT_EQ(xpath(export_from(*source, {.selection = {.tables = {"u"}}}).document, "count(//row)"), "2");

  const Outcome cut = run(shell_in(dir, "sqlxml export '" + url() + "' | head -c 1"));
  EXPECT_EQ(cut.status, 141);
  EXPECT_EQ(cut.err, "");

  const auto stop = [&](const Progress& now) {
    if (now.rows > 0) server_.stop();
  };
  EXPECT_ERROR(export_to_files(
                   url(), {dir.path("out.xml")},
                   {.selection = {.query = "SELECT n, REPEAT('x', 500) AS s FROM t"}, .on_progress = stop}),
               "Lost connection");
  EXPECT_THAT(dir.list(), IsEmpty());
}

}  // namespace
}  // namespace sqlxml::test
