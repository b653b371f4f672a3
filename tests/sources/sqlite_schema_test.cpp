// Exports of databases with virtual tables, and with collations and functions that only their application
// has.
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

class SqliteSchema : public testing::Test {
 protected:
  /// The shell cannot define a collation or a function, so NOCASE and abs() are renamed once the rows are in.
  std::string make(const std::string& sql) {
    std::filesystem::remove(dir_.path("db"));
    return dir_.sqlite("db", sql + R"sql(;
        PRAGMA writable_schema = ON;
        UPDATE sqlite_schema SET sql = replace(replace(sql, 'NOCASE', 'LOCALIZED'), 'abs(', 'app_abs(');)sql");
  }

  /// The names of the exported tables.
  static std::string table_names(const Exported& exported) {
    std::vector<std::string> names;
    for (int i = 1; i <= std::stoi(xpath(exported.document, "count(/*/*/*)")); ++i)
      names.push_back(xpath(exported.document, fmt::format("name(/*/*/*[{}])", i)));
    return fmt::format("{}", fmt::join(names, " "));
  }

  TempDir dir_;
};

TEST_F(SqliteSchema, AUsersTableWithAShadowsNameIsExported) {
  const Exported exported = export_location(make(R"(
      CREATE TABLE post_content (id INTEGER PRIMARY KEY, title TEXT, body TEXT);
      INSERT INTO post_content VALUES (1, 'Spring', 'The ice is gone.');
      CREATE VIRTUAL TABLE post USING fts5(body, content='post_content', content_rowid='id');
      INSERT INTO post (post) VALUES ('rebuild'))"));
  EXPECT_EQ(xpath(exported.document, "//post_content/row/title"), "Spring");
  EXPECT_THAT(exported.warnings, IsEmpty());
}

TEST_F(SqliteSchema, OnlyTheTablesThatAModuleMadeAreHidden) {
  for (const char* module :
       {"fts3", "fts3(content=src, x)", "fts4(x)", "FTS4(x, content=\"src\", matchinfo=fts3)", "fts5(x)",
        "fts5(x /* , content='' */, tokenize = 'porter')", "'fts5'(x, c = [src], col = 0)", "rtree(id, a, b)",
        "rtree_i32(id, a, b)"}) {
    const std::string definition =
        fmt::format("CREATE TABLE src (x); CREATE VIRTUAL TABLE v USING {};", module);
    const std::string made =
        output_of({"sqlite3", ":memory:"}, definition + "SELECT name FROM sqlite_schema;");
    std::string sql = definition;
    std::string expected = "src v";
    for (const std::string name : {"v_config", "v_content", "v_data", "v_docsize", "v_idx", "v_node",
                                   "v_parent", "v_rowid", "v_segdir", "v_segments", "v_stat"}) {
      if (made.find(name + "\n") != std::string::npos) continue;
      sql += "CREATE TABLE " + name + " (mine);";
      expected += " " + name;
    }
    EXPECT_EQ(table_names(export_location(make(sql))), expected) << module;
  }
  EXPECT_EQ(table_names(export_location(
                make("CREATE VIRTUAL TABLE v USING fts3; INSERT INTO v (v) VALUES ('automerge=2')"))),
            "v");
}

TEST_F(SqliteSchema, TheDataOfAVirtualTableThatCannotBeOpenedIsExportedAsItIsStored) {
  const Exported exported = export_location(make(R"(
      CREATE VIRTUAL TABLE a USING fts5(body, tokenize=ascii); INSERT INTO a VALUES ('kept');
      CREATE VIRTUAL TABLE b USING rtree(id, x, y);
      PRAGMA writable_schema = ON;
      UPDATE sqlite_schema SET sql = replace(replace(sql, 'ascii', 'own'), 'rtree', 'unknown'))"));
  EXPECT_EQ(table_names(exported), "a_content b_node b_parent b_rowid");
  EXPECT_EQ(xpath(exported.document, "//a_content/row/c0"), "kept");
  EXPECT_THAT(exported.warnings,
              testing::UnorderedElementsAre(HasSubstr(R"(table "a")"), HasSubstr("no such module")));
}

TEST_F(SqliteSchema, AFullTextTableHasItsRowidAndLanguage) {
  const Exported exported = export_location(make(R"(
      CREATE VIRTUAL TABLE a USING fts4(rowid, languageid="lid"); INSERT INTO a (docid, rowid, lid) VALUES (7, 'x', 3);
      CREATE VIRTUAL TABLE b USING fts5(body); INSERT INTO b (rowid, body) VALUES (-9000000000, 'y'))"));
  EXPECT_EQ(on_one_line(exported.document),
            "<db><main><a><row><_rowid_>7</_rowid_><rowid>x</rowid><lid>3</lid></row></a>"
            "<b><row><rowid>-9000000000</rowid><body>y</body></row></b></main></db>");
  EXPECT_TRUE(is_valid_for(Judge::libxml2, exported.document, exported.xsd));
}

TEST_F(SqliteSchema, WhatCannotBeReadIsLeftOutUnlessNamed) {
  for (const char* relation :
       {"VIEW v AS SELECT json_extract(x, '$.a') AS a FROM t", "VIEW v AS SELECT x FROM t LIMIT 'many'",
        "VIEW v AS SELECT zeroblob(2e9) AS z", "VIEW v AS SELECT abs(x) AS a FROM t",
        "VIEW v AS SELECT DISTINCT x COLLATE NOCASE AS x FROM t",
        "VIRTUAL TABLE v USING fts5(x, content=gone)", "VIRTUAL TABLE v USING fts5(x, content='')",
        "VIRTUAL TABLE v USING fts4(x, content='')"}) {
    const std::string path = make(
        fmt::format("CREATE TABLE t (x TEXT); INSERT INTO t VALUES ('{{}}'), ('{{'); CREATE {}", relation));
    for (const ValueInspection inspection : {ValueInspection::on, ValueInspection::off}) {
      const Exported exported = export_from(*open_source(path, {inspection}));
      EXPECT_EQ(table_names(exported), "t") << relation;
      EXPECT_THAT(exported.warnings, ElementsAre(AllOf(HasSubstr(R"(table "v")"), HasSubstr("left out"))));
      EXPECT_ERROR(export_from(*open_source(path, {inspection}), {.selection = {.tables = {"v"}}}),
                   R"(table "v")");
    }
  }
}

TEST_F(SqliteSchema, AGeneratedColumnThatFailsIsLeftOutAlone) {
  const std::string path = make(R"(
      CREATE TABLE t (n INT, a INT AS (abs(n)), b INT AS (abs(n)) STORED, c INT AS (n + 1), j TEXT);
      INSERT INTO t (n, j) VALUES (-2, '{'); ALTER TABLE t ADD d AS (json(j)))");
  for (const ValueInspection inspection : {ValueInspection::on, ValueInspection::off}) {
    const Exported exported = export_from(*open_source(path, {inspection}));
    EXPECT_THAT(exported.document, HasSubstr("<row><n>-2</n><b>2</b><c>-1</c><j>{</j></row>"));
    EXPECT_THAT(exported.warnings, ElementsAre(AllOf(HasSubstr(R"(column "a")"), HasSubstr("app_abs")),
                                               AllOf(HasSubstr(R"(column "d")"), HasSubstr("JSON"))));
  }
}

TEST_F(SqliteSchema, AnApplicationsCollationCostsNoRowsAndNoKeys) {
  for (const char* ending : {"", "WITHOUT ROWID"}) {
    const std::string tables = fmt::format(R"(
        CREATE TABLE label (name TEXT COLLATE NOCASE PRIMARY KEY, n INT UNIQUE) {};
        CREATE TABLE photo (tag TEXT COLLATE NOCASE REFERENCES label); CREATE INDEX by_tag ON photo (tag);
        CREATE VIEW tags AS SELECT tag FROM photo;
        INSERT INTO label VALUES ('blue', 1), ('Red', 2), ('green', 3); INSERT INTO photo VALUES ('blue'), ('Red');)",
                                           ending);
    const Exported exported = export_location(make(tables), {.mapping = {.keys = true}});
    EXPECT_EQ(xpath(exported.document, "concat(count(//label/row), count(//photo/row), count(//tags/row))"),
              "322");
    EXPECT_THAT(exported.warnings, IsEmpty());
    EXPECT_THAT(exported.xsd, HasSubstr("<xs:keyref"));
    EXPECT_TRUE(is_valid_for(Judge::libxml2, exported.document, exported.xsd));
    EXPECT_THAT(
        export_location(make(tables + "INSERT INTO photo VALUES ('BLUE')"), {.mapping = {.keys = true}})
            .warnings,
        ElementsAre(HasSubstr("1 row(s) have no exact match")));
    EXPECT_ERROR(export_query(dir_.path("db"), "SELECT n FROM label WHERE name = 'red'"),
                 R"(collation "LOCALIZED")");
  }
}

}  // namespace
}  // namespace sqlxml::test
