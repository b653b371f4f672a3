// Replaces SQLite tables whose triggers keep a full-text or R*Tree table up to date.
#include "tests/import/index_triggers.hpp"

namespace sqlxml::test {
namespace {

TEST_F(IndexTriggers, ReplaceRunsOnlyTheStatementsThatWriteAnIndex) {
  make(R"(
      CREATE TABLE pages (id INTEGER PRIMARY KEY, "begin" TEXT); CREATE TABLE log (what TEXT);
      CREATE VIRTUAL TABLE words USING fts5(body);
      CREATE TRIGGER begin INSERT ON pages WHEN new.begin <> 'end;' BEGIN
        INSERT INTO log VALUES ('added; ' || CASE new.id WHEN 1 THEN 'first' END);
        INSERT OR REPLACE INTO "Words" (rowid, body) VALUES (new.id, new.begin); END;
      CREATE TRIGGER gone AFTER DELETE ON pages BEGIN DELETE FROM words WHERE rowid = old.id; DELETE FROM log; END;
      CREATE TRIGGER changed AFTER UPDATE ON pages BEGIN DELETE FROM log; END;)",
       "INSERT INTO pages VALUES (2, 'tides');",
       "INSERT INTO pages VALUES (1, 'rain'); INSERT INTO words (rowid, body) VALUES (9, 'loose');");
  EXPECT_THAT(copy(replacing, {.tables = {"pages"}}), IsEmpty());
  EXPECT_EQ(in_target("SELECT * FROM log; SELECT rowid, body FROM words"),
            "added; first\n2|tides\n9|loose\n");
  EXPECT_THAT(copy(replacing), IsEmpty());
  expect_as_in_source("SELECT * FROM log; SELECT rowid, body FROM words");
  expect_as_in_source("SELECT sql FROM sqlite_schema WHERE type = 'trigger' ORDER BY rowid");
}

TEST_F(IndexTriggers, ReplaceWarnsOfEntriesThatAnotherTableCompleted) {
  const auto warnings_with = [&](const std::string& triggers_of_tags) {
    const std::string rows = "INSERT INTO pages VALUES (3, 'rain'); INSERT INTO tags VALUES (3, 'red');";
    make(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE tags (pages INT, name TEXT);
        CREATE VIRTUAL TABLE words USING fts5(body, tag); CREATE VIEW shown AS SELECT * FROM pages;
        CREATE TRIGGER a AFTER INSERT ON pages BEGIN INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
        CREATE TRIGGER d AFTER DELETE ON pages BEGIN DELETE FROM words WHERE rowid = old.id; END;)" +
             triggers_of_tags,
         rows, rows);
    return copy(replacing, {.tables = {"pages"}});
  };
  const auto after = [](std::string_view event, std::string_view statement) {
    return fmt::format("CREATE TRIGGER on_{0} AFTER {0} ON tags BEGIN {1}; END;", event, statement);
  };
  const std::string update = "UPDATE words SET tag = new.name WHERE rowid = new.pages";
  const std::string replace = "REPLACE INTO words (rowid, body, tag) SELECT new.pages, body, new.name FROM ";
  for (const std::string& revision :
       {after("INSERT", update), after("UPDATE", update), after("INSERT", replace + "pages"),
        after("INSERT", replace + "shown"), after("INSERT", replace + "words")}) {
    EXPECT_THAT(warnings_with(revision), ElementsAre(HasSubstr("it may be out of date"))) << revision;
  }
  const std::string own_entries =
      after("INSERT", "INSERT INTO words (rowid, tag) VALUES (-new.pages, new.name)") +
      after("UPDATE", "UPDATE words SET tag = new.name WHERE rowid = -new.pages");
  EXPECT_THAT(warnings_with(own_entries), IsEmpty());
  expect_as_in_source("SELECT rowid, * FROM words");
}

TEST_F(IndexTriggers, ReplaceKeepsAnIndexThatNoTriggerWouldRefill) {
  make(R"(
      CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING fts5(body);
      CREATE TRIGGER gone AFTER DELETE ON pages BEGIN DELETE FROM words WHERE rowid = old.id; END;)",
       "INSERT INTO pages VALUES (1, 'rain');",
       "INSERT INTO pages VALUES (1, 'rain'); INSERT INTO words VALUES ('rain');");
  EXPECT_THAT(copy(replacing, {.tables = {"pages"}}),
              ElementsAre(HasSubstr(R"(out of date, since the triggers of "pages")")));
  EXPECT_EQ(in_target("SELECT rowid FROM words('rain')"), "1\n");
}

TEST_F(IndexTriggers, ReplaceLeavesAnIndexThatItsTriggersCannotRenewAlone) {
  for (const std::string_view statements : {"INSERT INTO words (rowid, body) VALUES (new.id, new.body);",
                                            "INSERT INTO map VALUES (NULL, new.id); INSERT INTO words "
                                            "(rowid, body) VALUES (last_insert_rowid(), new.body);",
                                            "INSERT INTO map VALUES (NULL, new.id); INSERT INTO words "
                                            "(rowid, body) SELECT max(id), new.body FROM map;"}) {
    make(fmt::format(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE map (id INTEGER PRIMARY KEY, page INT);
        CREATE VIRTUAL TABLE words USING fts5(body); CREATE TRIGGER a AFTER INSERT ON pages BEGIN {} END; {})",
                     statements,
                     statements.starts_with("INSERT INTO map")
                         ? "CREATE TRIGGER b AFTER DELETE ON pages BEGIN DELETE FROM words; END;"
                         : ""),
         "INSERT INTO pages VALUES (5, 'tides');",
         "INSERT INTO pages VALUES (1, 'rain'); INSERT INTO words VALUES ('loose');");
    EXPECT_THAT(copy(replacing, {.tables = {"pages"}}), ElementsAre(HasSubstr("it may be out of date")))
        << statements;
    EXPECT_EQ(in_target("SELECT body FROM words"), "rain\nloose\n");
    copy(replacing);
    expect_as_in_source("SELECT rowid, body FROM words; SELECT * FROM map");
  }
}

TEST_F(IndexTriggers, ReplaceKeepsGuardsSettingsAndIndirectTriggers) {
  make(R"(
      CREATE TABLE drafts (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT);
      CREATE VIRTUAL TABLE words USING fts5(body, content=pages, content_rowid=id);
      INSERT INTO words (words, rank) VALUES ('rank', 'bm25(100.0)');
      CREATE TRIGGER a AFTER INSERT ON drafts BEGIN INSERT INTO pages VALUES (new.id, new.body); END;
      CREATE TRIGGER b AFTER INSERT ON pages BEGIN
        SELECT RAISE(IGNORE) WHERE new.id = 2; INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
      CREATE TRIGGER c AFTER INSERT ON pages WHEN new.id = 4 BEGIN SELECT RAISE(IGNORE); END;)",
       "INSERT INTO drafts VALUES (1, 'tides'), (2, 'tides'), (4, 'tides');",
       "INSERT INTO drafts VALUES (7, 'tides');");
  EXPECT_THAT(copy(replacing), IsEmpty());
  EXPECT_EQ(in_target("INSERT INTO drafts VALUES (3, 'tides'); SELECT rowid FROM words('tides')"), "1\n3\n");
  expect_as_in_source("SELECT * FROM words_config");
}

TEST_F(IndexTriggers, ReplaceSparesTheEntriesOfOtherTables) {
  std::string schema = "CREATE VIRTUAL TABLE words USING fts5(body, content='');";
  for (const std::string_view table : {"a", "b"}) {
    schema += fmt::format(R"(
        CREATE TABLE {0} (id INTEGER PRIMARY KEY, body TEXT);
        CREATE TRIGGER {0}1 AFTER INSERT ON {0} BEGIN INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
        CREATE TRIGGER {0}2 AFTER DELETE ON {0} BEGIN
          INSERT INTO words (words, rowid, body) VALUES ('delete', old.id, old.body); END;)",
                          table);
  }
  make(schema, "INSERT INTO a VALUES (3, 'rain');",
       "INSERT INTO a VALUES (1, 'rain'); INSERT INTO b VALUES (2, 'rain');");
  EXPECT_THAT(copy(replacing, {.tables = {"a"}}), IsEmpty());
  EXPECT_EQ(in_target("SELECT rowid FROM words('rain')"), "2\n3\n");
}

TEST_F(IndexTriggers, ReplaceHeedsOnlyTheGuardsThatCanStopThem) {
  const auto replace_with = [&](std::string_view older, std::string_view guard) {
    make(fmt::format(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE log (id INT);
        CREATE VIRTUAL TABLE words USING fts5(body); CREATE TRIGGER a AFTER INSERT ON pages BEGIN {} END;
        CREATE TRIGGER b AFTER INSERT ON pages BEGIN {} INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
        CREATE TRIGGER c AFTER DELETE ON pages BEGIN DELETE FROM words WHERE rowid = old.id; END;)",
                     older, guard),
         "INSERT INTO pages VALUES (2, 'secret');", "INSERT INTO pages VALUES (1, 'rain');");
    return copy(replacing, {.tables = {"pages"}});
  };
  EXPECT_THAT(replace_with("SELECT RAISE(IGNORE) WHERE new.id IN log; INSERT INTO log VALUES (new.id);", ""),
              IsEmpty());
  expect_as_in_source("SELECT rowid, body FROM words");
  EXPECT_THAT(
      replace_with("SELECT 1;", "INSERT INTO log SELECT iif(new.body = 'secret', RAISE(IGNORE), new.id);"),
      ElementsAre(HasSubstr("it may be out of date")));
  EXPECT_EQ(in_target("SELECT rowid FROM words('secret')"), "");
}

TEST_F(IndexTriggers, ReplaceWarnsOfEntriesThatOnlyAnUpdateAdds) {
  make(R"(
      CREATE TABLE a (body TEXT); CREATE TABLE b (body TEXT); CREATE VIRTUAL TABLE words USING fts5(body, content='');
      CREATE TRIGGER a1 AFTER INSERT ON a BEGIN INSERT INTO words VALUES (new.body); END;
      CREATE TRIGGER b1 AFTER UPDATE ON b BEGIN INSERT INTO words VALUES (new.body); END;)",
       "INSERT INTO a VALUES ('rain'); INSERT INTO b VALUES ('tides');");
  EXPECT_THAT(copy(replacing), ElementsAre(HasSubstr(R"(the triggers of "b" cannot)")));
}

TEST_F(IndexTriggers, CannotMakeReplaceKeepOrSkipARow) {
  const std::string add = "INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;";
  const std::string remove = "DELETE FROM words WHERE rowid = old.id;";
  const std::string skip = "SELECT RAISE(IGNORE) WHERE new.body IN (SELECT body FROM pages);";
  for (const std::string& triggers : {
           fmt::format("CREATE TRIGGER a AFTER INSERT ON pages BEGIN {} CREATE TRIGGER b BEFORE DELETE ON "
                       "pages BEGIN {} SELECT RAISE(IGNORE); END;",
                       add, remove),
           fmt::format("CREATE TRIGGER after INSERT ON pages BEGIN {} {} CREATE TRIGGER b AFTER DELETE ON "
                       "pages BEGIN {} END;",
                       skip, add, remove),
       }) {
    make(
        "CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING "
        "fts5(body);" +
            triggers,
        "INSERT INTO pages VALUES (2, 'tides'), (3, 'winds'); UPDATE pages SET body = 'tides';",
        "INSERT INTO pages VALUES (1, 'rain');");
    EXPECT_THAT(copy(replacing, {.tables = {"pages"}}), ElementsAre(HasSubstr("it may be out of date")))
        << triggers;
    expect_as_in_source("SELECT * FROM pages");
    EXPECT_THAT(copy(replacing), IsEmpty());
    expect_as_in_source("SELECT * FROM pages; SELECT rowid, body FROM words");
  }
}

TEST_F(IndexTriggers, ReplaceWarnsOfAnIndexBehindATableThatStays) {
  for (const std::string_view content : {"", ", content=''", ", content=search, content_rowid=id"}) {
    make(fmt::format(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE search (id INTEGER PRIMARY KEY, body TEXT);
        CREATE VIRTUAL TABLE words USING fts5(body{});
        CREATE TRIGGER a AFTER INSERT ON pages BEGIN INSERT INTO search VALUES (new.id, new.body); END;
        CREATE TRIGGER b AFTER INSERT ON search BEGIN INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;)",
                     content),
         "INSERT INTO pages VALUES (2, 'tides');", "INSERT INTO pages VALUES (1, 'rain');");
    EXPECT_THAT(copy(replacing, {.tables = {"pages"}}), ElementsAre(HasSubstr("it may be out of date")))
        << content;
    EXPECT_THAT(copy(replacing), IsEmpty()) << content;
    EXPECT_EQ(in_target("SELECT rowid FROM words('tides OR rain')"), "2\n") << content;
  }
}

TEST_F(IndexTriggers, ReplaceSeesWhetherOneTriggerNeedsAnother) {
  const auto replace_with_trigger = [&](std::string_view statement) {
    make(fmt::format(R"(
        CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE map (title TEXT, uses INT);
        CREATE VIRTUAL TABLE words USING fts5(title, content=''); INSERT INTO map VALUES ('tides', 0);
        CREATE TRIGGER a BEFORE INSERT ON pages BEGIN {}; END;
        CREATE TRIGGER b AFTER INSERT ON pages BEGIN
          INSERT INTO words (rowid, title) SELECT new.id, max(title) FROM map; END;)",
                     statement),
         "INSERT INTO pages VALUES (2, 'winds');", "INSERT INTO pages VALUES (1, 'winds');");
    return copy(replacing, {.tables = {"pages"}});
  };
  for (const std::string_view needed :
       {"INSERT INTO map VALUES (new.body, 0)", "UPDATE map SET title = new.body"}) {
    EXPECT_THAT(replace_with_trigger(needed), ElementsAre(HasSubstr("it may be out of date"))) << needed;
    EXPECT_EQ(in_target("SELECT rowid FROM words('winds')"), "1\n");
  }
  EXPECT_THAT(replace_with_trigger("UPDATE map SET uses = uses + 1"), IsEmpty());
  EXPECT_EQ(in_target("SELECT rowid FROM words('tides')"), "2\n");
}

TEST_F(IndexTriggers, ReplaceKeepsEntriesThatOneOfTwoTablesCannotRenew) {
  make(R"(
      CREATE TABLE a (id INTEGER PRIMARY KEY, body TEXT); CREATE TABLE b (id INTEGER PRIMARY KEY, body TEXT);
      CREATE VIRTUAL TABLE words USING fts5(body, content='');
      INSERT INTO b VALUES (2, 'rain'); INSERT INTO words (rowid, body) VALUES (2, 'rain');
      CREATE TRIGGER a1 AFTER INSERT ON a BEGIN INSERT INTO words (rowid, body) VALUES (new.id, new.body); END;
      CREATE TRIGGER a2 AFTER DELETE ON a BEGIN
        INSERT INTO words (words, rowid, body) VALUES ('delete', old.id, old.body); END;
      CREATE TRIGGER b1 AFTER INSERT ON b BEGIN INSERT INTO words (rowid, body) VALUES (new.id, stem(new.body)); END;)",
       "INSERT INTO a VALUES (3, 'rain');", "INSERT INTO a VALUES (1, 'rain');");
  EXPECT_THAT(copy(replacing), ElementsAre(HasSubstr(R"(the triggers of "b" cannot)")));
  EXPECT_EQ(in_target("SELECT rowid FROM words('rain')"), "2\n3\n");
}

TEST_F(IndexTriggers, ThatNeedTheApplicationAreNotRunByReplace) {
  make(R"(
      CREATE TABLE places (id INTEGER PRIMARY KEY, shape BLOB); CREATE VIRTUAL TABLE boxes USING rtree(id, low, high);
      INSERT INTO places VALUES (1, x'01'); INSERT INTO boxes VALUES (1, 2, 3);
      CREATE TRIGGER placed AFTER INSERT ON places BEGIN
        INSERT INTO boxes VALUES (new.id, ST_MinX(new.shape), ST_MaxX(new.shape)); END;)",
       "UPDATE places SET shape = x'02'; UPDATE boxes SET high = 4;");
  EXPECT_THAT(copy(replacing, {.tables = {"places"}}), ElementsAre(HasSubstr("it may be out of date")));
  EXPECT_THAT(copy(replacing), IsEmpty());
  expect_as_in_source(
      "SELECT hex(shape), high FROM places JOIN boxes USING (id); SELECT sql FROM sqlite_schema");
}

}  // namespace
}  // namespace sqlxml::test
