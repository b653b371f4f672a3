// Imports into SQLite databases whose triggers keep a full-text or R*Tree table up to date.
#include "tests/import/index_triggers.hpp"

namespace sqlxml::test {
namespace {

TEST_F(IndexTriggers, KeepTheirConflictClausesThoughAColumnHasThatWord) {
  make(R"(
      CREATE TABLE pages (kind TEXT, is_conflict INT /* ON CONFLICT */); CREATE TABLE kinds (name TEXT UNIQUE);
      CREATE TRIGGER a AFTER INSERT ON pages BEGIN INSERT OR IGNORE INTO kinds VALUES (new.kind); END;)",
       "INSERT INTO pages VALUES ('map', 0), ('map', 1);");
  EXPECT_THAT(copy(appending, {.tables = {"pages"}}), IsEmpty());
  expect_as_in_source("SELECT * FROM pages, kinds");
}

TEST_F(IndexTriggers, ThatAnotherTriggerBypassesCauseAWarning) {
  const auto append_setting = [&](std::string_view column) {
    make(fmt::format(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT, note TEXT); CREATE TABLE edits (body TEXT);
        CREATE VIRTUAL TABLE words USING fts5(body, note UNINDEXED, content=pages, content_rowid=id);
        CREATE TRIGGER a AFTER INSERT ON pages BEGIN INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
        CREATE TRIGGER b AFTER INSERT ON edits BEGIN UPDATE pages SET {} = new.body; END;
        INSERT INTO pages VALUES (1, 'rain', '');)",
                     column),
         "INSERT INTO edits VALUES ('tides');");
    return copy(appending, {.tables = {"edits"}});
  };
  EXPECT_THAT(append_setting("body"), ElementsAre(HasSubstr(R"(the triggers of "edits" change its text)")));
  EXPECT_THAT(append_setting("note"), IsEmpty());
}

TEST_F(IndexTriggers, AreNotConfusedWithACounter) {
  make(R"(
      CREATE TABLE note (id INTEGER PRIMARY KEY, tag TEXT); CREATE TABLE tag (name TEXT, uses INT, is_hidden INT);
      CREATE VIRTUAL TABLE notes USING fts5(tag, content=note, content_rowid=id);
      CREATE VIRTUAL TABLE tags USING fts5(name, uses UNINDEXED, content=tag);
      CREATE TRIGGER a AFTER INSERT ON note BEGIN INSERT INTO notes (rowid, tag) VALUES (new.id, new.tag);
        UPDATE tag SET uses = uses + 1 WHERE name = new.tag; END;
      CREATE TRIGGER b AFTER INSERT ON tag WHEN NOT new.is_hidden BEGIN
        INSERT INTO tags (rowid, name) VALUES (new.rowid, new.name); END;
      CREATE TRIGGER c AFTER UPDATE OF name ON tag BEGIN
        INSERT INTO tags (rowid, name) VALUES (new.rowid, new.name); END;)",
       "INSERT INTO tag VALUES ('rain', 0, 0), ('secret', 0, 1); INSERT INTO note VALUES (1, 'rain');");
  const std::string contents =
      "SELECT * FROM tag; SELECT name FROM tags('rain OR secret'); SELECT rowid FROM notes('rain')";
  copy(appending);
  expect_as_in_source(contents);
  EXPECT_THAT(copy(replacing, {.tables = {"note"}}), IsEmpty());
  expect_as_in_source(contents);
}

TEST_F(IndexTriggers, ThatChangeOnlyTheContentCauseARebuild) {
  const auto append_with_trigger = [&](std::string_view statement) {
    make(fmt::format(R"(
        CREATE TABLE inbox (body TEXT); CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT, uses INT);
        CREATE VIRTUAL TABLE words USING fts5(body, content=pages, content_rowid=id);
        INSERT INTO pages VALUES (1, 'tides', 0); CREATE TRIGGER a AFTER INSERT ON inbox BEGIN {}; END;)",
                     statement),
         "INSERT INTO inbox VALUES ('tides');");
    EXPECT_THAT(copy(appending, {.tables = {"inbox"}}), IsEmpty());
    return in_target("SELECT rowid FROM words('tides')");
  };
  EXPECT_EQ(append_with_trigger("INSERT INTO pages (body) VALUES (new.body)"), "1\n2\n");
  EXPECT_EQ(append_with_trigger("UPDATE pages SET body = new.body"), "1\n");
  EXPECT_EQ(append_with_trigger("UPDATE pages SET uses = 1"), "");
}

TEST_F(IndexTriggers, DecideWhatAnExternalIndexHolds) {
  make(R"(
      CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT, is_hidden INT);
      CREATE VIRTUAL TABLE words USING fts5(body, content=pages, content_rowid=id);
      CREATE TRIGGER added AFTER INSERT ON pages WHEN NOT new.is_hidden BEGIN
        INSERT INTO words (rowid, body) VALUES (new.id, replace(new.body, '<b>', '')); END;)",
       "INSERT INTO pages VALUES (1, '<b>tides', 0), (2, 'tides', 1);",
       "INSERT INTO pages VALUES (5, 'tides', 0);");
  EXPECT_THAT(copy(replacing), IsEmpty());
  EXPECT_EQ(in_target("SELECT rowid FROM words('tides OR b')"), "1\n");
  EXPECT_EQ(in_target("SELECT rowid FROM words('b')"), "");
}

/// The triggers of a GeoPackage call functions that only its applications have.
}  // namespace
}  // namespace sqlxml::test
