#include "sqlxml/sources/sqlite.hpp"

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

class Sqlite : public testing::Test {
 protected:
  Exported export_sql(std::string_view sql, const ExportOptions& options = {},
                      ValueInspection inspection = ValueInspection::on) {
    std::filesystem::remove(dir_.path("db.sqlite"));
    return export_from(*open_sqlite(dir_.sqlite("db.sqlite", sql), {inspection}), options);
  }

  Exported export_values(std::string_view declaration, std::string_view values,
                         const ExportOptions& options = {},
                         ValueInspection inspection = ValueInspection::on) {
    return export_sql(fmt::format("CREATE TABLE t(v {}); INSERT INTO t VALUES {};", declaration, values),
                      options, inspection);
  }

  /// The type of the column, a bang if there was a warning, and the values.
  std::string summary(std::string_view declaration, std::string_view values) {
    const auto [xml, xsd, warnings] = export_values(declaration, values);
    EXPECT_TRUE(is_valid_for(Judge::libxml2, xml, xsd));
    std::string text = xpath(xsd, "//*[@name='v']/@type") + (warnings.empty() ? ":" : "!");
    for (const Leaf& leaf : leaves_of(xml)) text += leaf.path.ends_with("/v") ? " " + *leaf.text : "";
    return text;
  }

  TempDir dir_;
};

TEST_F(Sqlite, KeepsADeclaredTypeThatFits) {
  EXPECT_EQ(summary("INTEGER", "(9223372036854775807), (NULL)"), "INTEGER: 9223372036854775807");
  EXPECT_EQ(summary("int(11)", "(1)"), "INTEGER: 1");
  EXPECT_EQ(summary("NVARCHAR (2)", "('é📦')"), "VARCHAR_2: é📦");
  EXPECT_EQ(summary("TEXT", "('2024-01-01')"), "CLOB: 2024-01-01");
  EXPECT_EQ(summary("VARCHAR(-1)", "('a')"), "VARCHAR: a");
  EXPECT_EQ(summary("NUMERIC(10, 2)", "(1), (0.99)"), "NUMERIC_10_2: 1.00 0.99");
  EXPECT_EQ(summary("NUMERIC", "(1), (0.5)"), "NUMERIC: 1 0.5");
  EXPECT_EQ(summary("REAL", "(0.1), (-9e999)"), "DOUBLE: 0.1 -INF");
  EXPECT_EQ(summary("BOOLEAN", "(1), ('false')"), "BOOLEAN: true false");
  EXPECT_EQ(summary("BLOB", "(x''), (x'00FF')"), "BLOB:  AP8=");
  EXPECT_EQ(summary("JSON", "('{}'), ('1')"), "JSON: {} 1");
}

TEST_F(Sqlite, ReadsTheUsualSpellingsOfDates) {
  EXPECT_EQ(summary("DATE", "('2024-02-29'), ('2024-03-01 00:00:00')"), "DATE: 2024-02-29 2024-03-01");
  EXPECT_EQ(summary("DATETIME", "('2024-02-29'), ('2024-02-29 10:30'), ('2024-02-29T10:30:15')"),
            "TIMESTAMP_0: 2024-02-29T00:00:00 2024-02-29T10:30:00 2024-02-29T10:30:15");
  EXPECT_EQ(summary("DATETIME", "('2024-02-29 10:30:15.120')"), "TIMESTAMP_3: 2024-02-29T10:30:15.120");
  EXPECT_EQ(summary("TIME", "('10:30'), ('10:30:15.5')"), "TIME_1: 10:30:00.0 10:30:15.5");
  EXPECT_EQ(summary("DATETIME", "('2024-02-29 10:30:15Z'), ('2024-02-29 10:30-05:00'), ('2024-02-29')"),
            "TIMESTAMP_WTZ_0! 2024-02-29T10:30:15+00:00 2024-02-29T10:30:00-05:00 2024-02-29T00:00:00+00:00");
}

TEST_F(Sqlite, WidensToTheNarrowestTypeThatHoldsAll) {
  EXPECT_EQ(summary("SMALLINT", "(1), (40000)"), "INTEGER! 1 40000");
  EXPECT_EQ(summary("SMALLINT", "(-3000000000)"), "BIGINT! -3000000000");
  EXPECT_EQ(summary("INTEGER", "(1), (1.5)"), "DOUBLE! 1 1.5");
  EXPECT_EQ(summary("INTEGER", "(9007199254740993), (1.5)"), "NUMERIC_17_1! 9007199254740993.0 1.5");
  EXPECT_EQ(summary("INTEGER", "(12345), ('n/a')"), "VARCHAR_5! 12345 n/a");
  EXPECT_EQ(summary("DECIMAL(5,2)", "(1.125)"), "DECIMAL_6_3! 1.125");
  EXPECT_EQ(summary("DECIMAL(5,2)", "(12345)"), "DECIMAL_7_2! 12345.00");
  EXPECT_EQ(summary("DECIMAL(5,2)", "(1e300)"), "DOUBLE! 1E+300");
  EXPECT_EQ(summary("NUMERIC", "(1e30)"), "DOUBLE! 1E+30");
  EXPECT_EQ(summary("VARCHAR(2)", "('ééé')"), "VARCHAR_3! ééé");
  EXPECT_EQ(summary("CHAR(3)", "('a')"), "VARCHAR_3! a");
  EXPECT_EQ(summary("BOOLEAN", "(2)"), "SMALLINT! 2");
  EXPECT_EQ(summary("DATE", "('2024-01-01 10:00')"), "TIMESTAMP_0! 2024-01-01T10:00:00");
  EXPECT_EQ(summary("DATE", "('2023-02-29')"), "VARCHAR_10! 2023-02-29");
  EXPECT_EQ(summary("DATETIME", "(1700000000)"), "INTEGER! 1700000000");
  EXPECT_EQ(summary("TIME(1)", "('10:00:00.25')"), "TIME_2! 10:00:00.25");
  EXPECT_EQ(summary("BLOB", "('text')"), "VARCHAR_4! text");
  EXPECT_EQ(summary("TEXT", "('abc'), (x'FF')"), "VARBINARY_3! YWJj /w==");
  EXPECT_EQ(summary("XML", "('<a>')"), "VARCHAR_3! <a>");
}

TEST_F(Sqlite, InfersAMissingType) {
  EXPECT_EQ(summary("", "(1)"), "SMALLINT: 1");
  EXPECT_EQ(summary("", "(1), (0.5)"), "DOUBLE: 1 0.5");
  EXPECT_EQ(summary("", "(1152921504606846976.0), (9007199254740993)"),
            "NUMERIC_19_0: 1152921504606846976 9007199254740993");
  EXPECT_EQ(summary("", "('007')"), "VARCHAR_3: 007");
  EXPECT_EQ(summary("", "('2024-01-01')"), "DATE: 2024-01-01");
  EXPECT_EQ(summary("WHATEVER", "('')"), "VARCHAR_1: ");
  EXPECT_EQ(summary("", "(NULL)"), "VARCHAR:");
}

TEST_F(Sqlite, WarnsWithTheFirstValueThatDidNotFit) {
  EXPECT_THAT(
      export_values("INTEGER", "(1), ('x'), ('y')").warnings,
      ElementsAre(R"(table "t", row 2, column "v": the text 'x' does not fit INTEGER, so the column is )"
                  "widened to VARCHAR(1) [SQLSTATE 01000]"));
}

TEST_F(Sqlite, UnderDeclaredTypesAMisfitIsAnInvalidValue) {
  EXPECT_ERROR(export_values("INTEGER", "(1), ('x')", {}, ValueInspection::off),
               R"(table "t", row 2, column "v": the text 'x' does not fit INTEGER; use --column-type)");
  EXPECT_ERROR(export_values("BLOB", "('x')", {}, ValueInspection::off), "does not fit BLOB");
  const auto [xml, xsd, warnings] =
      export_values("INTEGER NOT NULL", "('x')", {.mapping = {.invalid_values = InvalidValues::null}},
                    ValueInspection::off);
  EXPECT_THAT(xml, HasSubstr("<row/>"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("1 value(s) did not fit INTEGER and became null")));
  EXPECT_TRUE(is_valid_for(Judge::libxml2, xml, xsd));
}

TEST_F(Sqlite, AColumnTypeRescuesTextThatIsNotUtf8) {
  const auto as = [&](std::string_view type) {
    return xpath(
        export_values("TEXT", "(CAST(x'E9' AS TEXT))", {.column_types = {{"t.v", SqlType::parse(type)}}})
            .document,
        "//v");
  };
  EXPECT_EQ(as("VARCHAR(1) CHARACTER SET LATIN1"), "é");
  EXPECT_EQ(as("BLOB"), "6Q==");
}

TEST_F(Sqlite, NullsEmptyStringsAndWhiteSpaceSurviveAParser) {
  const std::string values = "(NULL), (''), (' a '), (char(13)), (char(13, 10, 9)), ('  ')";
  const std::vector<std::optional<std::string>> expected{std::nullopt, "", " a ", "\r", "\r\n\t", "  "};
  const auto texts_of = [](std::string_view xml) {
    std::vector<std::optional<std::string>> texts;
    for (const Leaf& leaf : leaves_of(xml))
      texts.push_back(leaf.path.ends_with("/v") ? leaf.text : std::nullopt);
    return texts;
  };
  for (const MappingOptions& mapping :
       {MappingOptions{}, MappingOptions{.nulls = Nulls::nil, .indent = true}}) {
    EXPECT_EQ(texts_of(export_values("TEXT", values, {.mapping = mapping}).document), expected);
    const std::string binary =
        export_values("TEXT", values, {.mapping = mapping, .output = {Format::binxml}}).document;
    EXPECT_EQ(texts_of(run_dotnet("binxml", binary).out), expected);
    EXPECT_EQ(texts_of(converted(binary)), expected);
  }
}

TEST_F(Sqlite, ListsWhatAUserThinksOfAsTables) {
  const auto [xml, xsd, warnings] = export_sql(R"(
      CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT, twice INT AS (id * 2)); INSERT INTO a(id) VALUES (4);
      CREATE TABLE b(k TEXT PRIMARY KEY); CREATE TABLE c(w TEXT PRIMARY KEY) WITHOUT ROWID;
      CREATE VIEW sqliteview AS SELECT id + 1 AS next FROM a;
      CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words VALUES ('hi');
      CREATE VIEW broken AS SELECT * FROM gone;)");
  EXPECT_EQ(
      on_one_line(xml),
      "<db><main><a><row><id>4</id><twice>8</twice></row></a><b/><c/><sqliteview><row><next>5</next></row>"
      "</sqliteview><words><row><rowid>1</rowid><body>hi</body></row></words></main></db>");
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr(R"(table "broken")"), HasSubstr("01010"))));
  EXPECT_EQ(xpath(xsd,
                  "concat(count(//*[@name='id']/@minOccurs), count(//*[@name='k']/@minOccurs), "
                  "count(//*[@name='w']/@minOccurs))"),
            "010");
  EXPECT_EQ(xpath(xsd, "//*[@localName='sqliteview']/@type"), "VIEWED TABLE");
}

TEST_F(Sqlite, WidensAUnionOfUnlikeColumns) {
  const std::string xml = export_sql(R"(
      CREATE TABLE pragma_table_list(short VARCHAR(2), n INTEGER); CREATE TABLE u(long VARCHAR(9), t TEXT);
      INSERT INTO u VALUES ('abcdef', '007');
      CREATE VIEW v AS SELECT * FROM pragma_table_list UNION ALL SELECT * FROM u;
      CREATE VIEW w AS SELECT * FROM u UNION ALL SELECT * FROM pragma_table_list;)")
                              .document;
  EXPECT_EQ(xpath(xml, "concat(//v/row, '|', //w/row)"), "abcdef007|abcdef007");
}

TEST_F(Sqlite, QuotesEveryName) {
  const std::string xml = export_sql(R"sql(CREATE TABLE "x""; DROP TABLE t; --"("a""b", "select");
                                           INSERT INTO "x""; DROP TABLE t; --" VALUES (1, 2);)sql")
                              .document;
  EXPECT_THAT(xml, HasSubstr("<row><a_x0022_b>1</a_x0022_b><select>2</select></row>"));
}

TEST_F(Sqlite, ReadsUtf16DatabasesAndOddFileNames) {
  const std::string path = dir_.sqlite(
      "a?b#c%41.db", "PRAGMA encoding = 'UTF-16be'; CREATE TABLE t(v); INSERT INTO t VALUES ('é📦');");
  EXPECT_EQ(xpath(export_from(*open_sqlite(path)).document, "//v"), "é📦");
}

TEST_F(Sqlite, AQueryCanOnlyRead) {
  const std::string path = dir_.sqlite("db", "CREATE TABLE t(v DECIMAL(4,1)); INSERT INTO t VALUES (1);");
  const auto query = [&](const std::string& sql) {
    return export_from(*open_sqlite(path), {.selection = {.query = sql}}).document;
  };
  EXPECT_EQ(on_one_line(query("SELECT v, count(*) FROM t; -- done")),
            "<table><row><v>1.0</v><count_x0028__x002A__x0029_>1</count_x0028__x002A__x0029_></row></table>");
  const std::string before = dir_.read("db");
  EXPECT_ERROR(query("DELETE FROM t RETURNING v"), "change nothing");
  EXPECT_ERROR(query("VACUUM INTO '" + dir_.path("copy") + "'"), "change nothing");
  EXPECT_ERROR(query("SELECT 1; DELETE FROM t"), "single statement");
  EXPECT_ERROR(query(" -- nothing"), "empty");
  EXPECT_ERROR(query(std::string("SELECT v FROM t") + '\0' + " WHERE 0"), "zero byte");
  EXPECT_ERROR(query("SELECT v, v FROM t"), "name it with AS");
  EXPECT_ERROR(query("SELECT w FROM t"), "no such column: w");
  EXPECT_TRUE(dir_.read("db") == before);
  EXPECT_THAT(dir_.list(), ElementsAre("db"));
}

TEST_F(Sqlite, SeesOneStateOfTheDatabase) {
  const std::string path =
      dir_.sqlite("db", "PRAGMA journal_mode = WAL; CREATE TABLE t(v INT); INSERT INTO t VALUES (1);");
  const auto source = open_sqlite(path);
  dir_.sqlite("db", "INSERT INTO t VALUES (2); CREATE TABLE u(v);");
  EXPECT_EQ(on_one_line(export_from(*source).document), "<db><main><t><row><v>1</v></row></t></main></db>");
  EXPECT_EQ(xpath(export_from(*open_sqlite(path)).document, "count(//row)"), "2");
}

}  // namespace
}  // namespace sqlxml::test
