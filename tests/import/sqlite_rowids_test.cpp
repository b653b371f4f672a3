// What becomes of rowids, and of the indexes that refer to them, in an import into SQLite.
#include "tests/import/index_triggers.hpp"

namespace sqlxml::test {
namespace {

TEST_F(IndexTriggers, FillAnIndexWhoseTableCannotKeepItsRowids) {
  const std::string index = R"(
      CREATE VIRTUAL TABLE words USING fts5(body);
      CREATE TRIGGER a AFTER INSERT ON mail BEGIN INSERT INTO words (rowid, body) VALUES (new.rowid, new.body); END;)";
  dir_.sqlite("source", "CREATE TABLE mail (body TEXT);" + index +
                            "INSERT INTO mail (rowid, body) VALUES (2, 'fox'), (5, 'dog');");
  dir_.sqlite("target", "CREATE TABLE mail (id INTEGER PRIMARY KEY, body TEXT);" + index);
  EXPECT_THAT(copy(appending),
              ElementsAre(HasSubstr("no place for SQLite's rowids"), HasSubstr("triggers have filled it")));
  EXPECT_EQ(in_target("SELECT mail.body FROM words('fox') JOIN mail ON id = words.rowid"), "fox\n");
}

TEST_F(IndexTriggers, KeepTheirLinksToATableWithoutAKey) {
  const std::string trigger = "CREATE TRIGGER a AFTER INSERT ON notes BEGIN INSERT INTO words (rowid, body) ";
  for (const std::string& link :
       {trigger + "SELECT rowid, body FROM notes WHERE name = new.name; END;",
        trigger + "VALUES (last_insert_rowid(), new.body); END;",
        std::string("CREATE VIEW found AS SELECT name FROM words JOIN notes ON notes.oid = words.oid;")}) {
    make(
        "CREATE TABLE notes (name TEXT PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING "
        "fts5(body);" +
            link,
        "INSERT INTO notes (rowid, name, body) VALUES (7, 'b', 'winds');"
        "INSERT OR REPLACE INTO words (rowid, body) VALUES (7, 'winds');");
    for (const ImportOptions& options : {appending, replacing}) {
      copy(options);
      EXPECT_EQ(in_target("SELECT name FROM words('winds') w JOIN notes n ON n.rowid = w.rowid"), "b\n")
          << link;
    }
    EXPECT_THAT(export_location(dir_.path("source"), {.selection = {.tables = {"notes"}}}).document,
                Not(HasSubstr("rowid")));
  }
}

TEST_F(IndexTriggers, FollowRowsWhoseRowidsAreTaken) {
  const std::string trigger =
      "CREATE TRIGGER a AFTER INSERT ON notes BEGIN INSERT INTO words (rowid, body) VALUES (new.rowid, "
      "new.body); END;";
  for (const std::string index : {"fts5(body);", "fts4(body, content=notes);", "fts5(body, content='');"}) {
    make(fmt::format("CREATE TABLE notes (name TEXT PRIMARY KEY, body TEXT); "
                     "CREATE VIRTUAL TABLE words USING {} {}",
                     index, trigger),
         "INSERT INTO notes VALUES ('a', 'tides'), ('c', 'rain');",
         "INSERT INTO notes VALUES ('b', 'winds');");
    copy(appending);
    EXPECT_EQ(
        in_target("SELECT name FROM words JOIN notes ON notes.rowid = words.rowid WHERE words MATCH 'tides'"),
        "a\n")
        << index;
    EXPECT_EQ(in_target("SELECT count(*) FROM words WHERE words MATCH 'tides OR rain OR winds'"), "3\n")
        << index;
  }
}

TEST_F(IndexTriggers, AreNotNeededToMergeTwoFullTextTables) {
  make("CREATE VIRTUAL TABLE words USING fts5(body);",
       "INSERT INTO words (rowid, body) VALUES (1, 'tides'), (8, 'rain');",
       "INSERT INTO words VALUES ('winds');");
  EXPECT_THAT(copy(appending), ElementsAre(HasSubstr("rowids are taken")));
  EXPECT_EQ(in_target("SELECT rowid, body FROM words"), "1|winds\n2|tides\n8|rain\n");
}

TEST_F(IndexTriggers, KeepTheirOwnRowsWhereTheDocumentsRowidsAreTaken) {
  make(R"(
      CREATE TABLE notes (id INTEGER PRIMARY KEY, at TEXT); CREATE VIRTUAL TABLE words USING fts5(id UNINDEXED, at);
      CREATE TRIGGER a AFTER INSERT ON notes BEGIN INSERT INTO words VALUES (new.id, new.at); END;)",
       "INSERT INTO notes VALUES (10, '2024-01-01T10:00:00.000Z');", "INSERT INTO notes VALUES (20, 'x');");
  EXPECT_THAT(copy(appending), ElementsAre(HasSubstr("triggers have filled it")));
  EXPECT_EQ(in_target("SELECT id FROM words JOIN notes USING (id, at) ORDER BY id"), "10\n20\n");
  EXPECT_THAT(copy(replacing), IsEmpty());
  EXPECT_EQ(in_target("SELECT * FROM words"), "10|2024-01-01T10:00:00.000Z\n");
}

TEST(RowidImport, FillsTheRowidOfAnOrdinaryTable) {
  const TempDir dir;
  const Exported exported = export_location(dir.sqlite(
      "a", "CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words (rowid, body) VALUES (7, 'x');"));
  const std::string target = dir.sqlite("b", "CREATE TABLE words (body TEXT);");
  EXPECT_THAT(import_into(target, exported, appending), IsEmpty());
  EXPECT_THAT(import_into(target, {exported.document, "", {}}, appending),
              ElementsAre(HasSubstr("are taken")));
  EXPECT_EQ(in_sqlite(target, "SELECT rowid, body FROM words"), "7|x\n8|x\n");
}

TEST(RowidImport, WarnsIfAReplacedTableNoLongerNumbersItsRows) {
  const TempDir dir;
  const std::string path = dir.sqlite(
      "a", "CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, s TEXT); INSERT INTO t VALUES (4, 'x');");
  EXPECT_THAT(import_into(path, export_location(path, {.mapping = {.keys = true}}), replacing), IsEmpty());
  EXPECT_EQ(in_sqlite(path, "INSERT INTO t (s) VALUES ('y') RETURNING id"), "5\n");
  EXPECT_THAT(import_into(path, export_location(path), replacing),
              ElementsAre(HasSubstr(R"(column "id": SQLite numbered new rows)")));
}

}  // namespace
}  // namespace sqlxml::test
