#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

class IntoSqlite : public testing::Test {
 protected:
  std::string query(std::string_view sql) const { return in_sqlite(path, sql); }

  TempDir dir;
  std::string path = dir.path("copy.db");
};

TEST_F(IntoSqlite, KeepsALongDecimalAsTextAndSaysSo) {
  const Exported exported = export_sql(R"(
    CREATE TABLE t (short DECIMAL(30,2), long DECIMAL(30,2));
    INSERT INTO t VALUES (1.5, 1.5), (2, NULL), (3, 1234567890123456789012345678.91);)",
                                       {.selection = {.tables = {"T"}}});
  EXPECT_THAT(import_into(path, exported),
              ElementsAre(AllOf(HasSubstr("row 3"), HasSubstr("\"LONG\""), HasSubstr("DECIMAL_TEXT(30,2)"))));
  EXPECT_EQ(query("SELECT quote(short), quote(long) FROM t; SELECT name FROM sqlite_schema"),
            "1.5|'1.50'\n2|NULL\n3|'1234567890123456789012345678.91'\nT\n");
  EXPECT_EQ(export_location(path, {.selection = {.tables = {"T"}}}).document, exported.document);
}

TEST_F(IntoSqlite, HoldsTheTypesThatItLacksAsTextAndWarnsOnceOfEach) {
  const Exported exported = export_sql(R"(
    CREATE TABLE t (a INTERVAL DAY(2), b INTERVAL DAY(2), c ROW(x REAL, "X " VARCHAR(9)) ARRAY[2], d BIGINT UNSIGNED,
                    e DOUBLE PRECISION, f REAL, g JSON);
    INSERT INTO t VALUES (INTERVAL '3' DAY, NULL, ARRAY[ROW(0.5, 'a"'), NULL], 18446744073709551615, 'NaN', 0.1, '1.0');)");
  EXPECT_THAT(import_into(path, exported),
              ElementsAre(HasSubstr("no INTERVAL DAY(2)"), HasSubstr("no ROW("),
                          HasSubstr("no BIGINT UNSIGNED"), HasSubstr("NUMERIC_TEXT(20,0)"),
                          HasSubstr("no NaN"), HasSubstr("JSON_TEXT"), HasSubstr("no NaN")));
  EXPECT_EQ(query("SELECT a, c ->> '$[0].\"X \"', quote(d), quote(e), f, quote(g) FROM t"),
            "P03D|a\"|'18446744073709551615'|'NaN'|0.1|'1.0'\n");
}

TEST_F(IntoSqlite, CreatesKeysAndChecksThem) {
  const std::string original = dir.sqlite("original.db", R"(
    CREATE TABLE parent (id INTEGER PRIMARY KEY, code TEXT UNIQUE); CREATE TABLE child (parent INTEGER REFERENCES parent);
    INSERT INTO parent VALUES (1, 'a'), (2, 'b'); INSERT INTO child VALUES (1);)");
  const Exported exported = export_location(original, {.mapping = {.keys = true}});
  EXPECT_ERROR(import_into(path, edited(exported, "<parent>1<", "<parent>3<")),
               "a foreign key has no row in \"parent\"");
  EXPECT_ERROR(import_into(path, edited(exported, "<code>b<", "<code>a<")),
               "row 2: UNIQUE constraint failed");
  import_into(path, exported);
  EXPECT_EQ(query("SELECT \"table\", \"from\", \"to\" FROM pragma_foreign_key_list('child')"),
            "parent|parent|id\n");
}

TEST_F(IntoSqlite, FailsAppendsOrReplacesAsItIsTold) {
  dir.sqlite("copy.db",
             "CREATE TABLE t (extra DEFAULT 'x', v INTEGER UNIQUE ON CONFLICT IGNORE); INSERT INTO t (v) "
             "VALUES (1);");
  const Exported exported =
      export_sql("CREATE TABLE t (v INT); CREATE TABLE u (w INT); INSERT INTO t VALUES (2);");
  EXPECT_ERROR(import_into(path, exported), "exists already; --if-exists");
  import_into(path, exported, appending);
  EXPECT_EQ(query("SELECT * FROM t; SELECT count(*) FROM u"), "x|1\nx|2\n0\n");
  EXPECT_ERROR(import_into(path, exported, appending), "UNIQUE constraint failed");
  import_into(path, exported, replacing);
  EXPECT_EQ(query("SELECT * FROM t"), "2\n");
}

TEST_F(IntoSqlite, RefusesToAppendWhatAColumnWouldChange) {
  dir.sqlite("copy.db", "CREATE TABLE t (v NUMERIC, total AS (v + 1));");
  EXPECT_ERROR(
      import_into(path, export_sql("CREATE TABLE t (v CHAR(3)); INSERT INTO t VALUES ('007');"), appending),
      "SQLite would change '007'");
  EXPECT_ERROR(import_into(path, export_sql("CREATE TABLE t (totl INT);"), appending),
               "did you mean \"total\"");
  import_into(path, export_sql("CREATE TABLE t (v INT, total INT); INSERT INTO t VALUES (1, 9);"), appending);
  EXPECT_EQ(query("SELECT * FROM t"), "1|2\n");
}

TEST_F(IntoSqlite, AppendsEveryFormWithoutAnXsd) {
  const std::string schema =
      "CREATE TABLE t (row TEXT, at DATETIME, b BLOB); CREATE TABLE a (v INT); CREATE VIEW w AS SELECT 1;";
  const std::string original = dir.sqlite(
      "t.db", schema + "INSERT INTO t VALUES ('a', '2020-01-02 03:04:05', X'00'), (NULL, NULL, NULL);");
  dir.sqlite("copy.db", schema);
  for (const Selection& selection :
       {Selection{}, Selection{.tables = {"t"}}, Selection{.schemas = {"main"}}}) {
    for (const bool forest : {false, true}) {
      for (const OutputOptions& output : {OutputOptions{}, {Format::binxml, BinXmlVersion::v1}}) {
        const Exported exported =
            export_location(original, {selection, {.forest = forest, .target_namespace = "urn:x"}, output});
        import_into(path, {exported.document, {}, {}}, appending);
        EXPECT_EQ(query("SELECT row, at, quote(b) FROM t; DELETE FROM t"),
                  "a|2020-01-02 03:04:05|X'00'\n||NULL\n");
      }
    }
  }
  EXPECT_ERROR(import_into(path, {"<table><row><v>1</v></row></table>", {}, {}}, appending),
               "--table names one");
  import_into(path, {"<table><row><v>1</v></row></table>", {}, {}},
              {.if_exists = IfExists::append, .table = "a"});
  EXPECT_EQ(query("SELECT * FROM a"), "1\n");
}

TEST_F(IntoSqlite, RefusesNamesThatDifferOnlyInCaseOrSchema) {
  EXPECT_ERROR(import_into(path, export_sql(R"(CREATE TABLE t ("a" INT, "A" INT);)")),
               "the columns \"a\" and \"A\" would have one name in SQLite");
  EXPECT_ERROR(import_into(path, export_sql("CREATE TABLE a.t (v INT); CREATE TABLE b.t (v INT);")),
               R"(the tables "A"."T" and "B"."T" would have one name)");
  EXPECT_THAT(dir.list(), IsEmpty());
}

TEST_F(IntoSqlite, KeepsBothEndsOfAKeyAsTextIfOneMustBe) {
  dir.sqlite("copy.db", "CREATE TABLE other (v); CREATE INDEX old ON other (v);");
  import_into(path, export_sql(R"(
    CREATE TABLE p (k DECIMAL(30,2) PRIMARY KEY); CREATE TABLE c (k DECIMAL(30,2) REFERENCES p);
    INSERT INTO p VALUES (1.5), (1234567890123456789012.25); INSERT INTO c VALUES (1.5);)",
                               {.mapping = {.keys = true}}));
  EXPECT_EQ(query("SELECT k FROM c JOIN p USING (k)"), "1.50\n");
}

TEST_F(IntoSqlite, WarnsOfWhatItDoesToTablesThatWereThere) {
  dir.sqlite("copy.db", R"(
    CREATE TABLE p (k INTEGER PRIMARY KEY); CREATE TABLE c (k REFERENCES p); CREATE TABLE seen (k PRIMARY KEY);
    CREATE TRIGGER note AFTER INSERT ON c BEGIN INSERT OR IGNORE INTO seen VALUES (new.k); END;)");
  EXPECT_THAT(import_into(path, {"<c><row><k>7</k></row><row><k>7</k></row></c>", {}, {}}, appending),
              ElementsAre(HasSubstr("it gets text"), HasSubstr("no row in \"p\"")));
  EXPECT_THAT(import_into(path, export_sql("CREATE TABLE p (k INT);"), replacing),
              ElementsAre(HasSubstr("SQLite numbered new rows"), HasSubstr("foreign key mismatch")));
}

TEST_F(IntoSqlite, RefusesToStandBesideTheLogOfAnEarlierDatabase) {
  dir.write("copy.db-wal", "frames");
  EXPECT_ERROR(import_into(path, export_sql("CREATE TABLE t (v INT);")), "copy.db-wal: SQLite would apply");
  dir.write("copy.db-wal", "");
  import_into(path, export_sql("CREATE TABLE t (v INT); INSERT INTO t VALUES (1);"));
  EXPECT_EQ(query("SELECT v FROM t"), "1\n");
}

TEST_F(IntoSqlite, LeavesAFileThatIsNoDatabase) {
  for (const std::string content : {"x", "a letter that is long enough to be read as a header"}) {
    EXPECT_ERROR(import_into(dir.write("letter", content), export_sql("CREATE TABLE t (v INT);")),
                 "not a database");
    EXPECT_EQ(dir.read("letter"), content);
  }
}

}  // namespace
}  // namespace sqlxml::test
