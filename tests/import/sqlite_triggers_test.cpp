// Imports into SQLite databases whose triggers keep a full-text or R*Tree table up to date.
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

/// A source and a target of one schema.
class IndexTriggers : public testing::Test {
 protected:
  void make(const std::string& schema, const std::string& source_rows, const std::string& target_rows = "") {
    std::filesystem::remove(dir_.path("source"));
    std::filesystem::remove(dir_.path("target"));
    dir_.sqlite("source", schema + source_rows);
    dir_.sqlite("target", schema + target_rows);
  }

  std::vector<std::string> copy(const ImportOptions& options, const Selection& selection = {}) {
    return import_into(dir_.path("target"), export_location(dir_.path("source"), {.selection = selection}),
                       options);
  }

  std::string in_target(std::string_view sql) { return in_sqlite(dir_.path("target"), sql); }

  void expect_as_in_source(std::string_view sql) {
    EXPECT_EQ(in_target(sql), in_sqlite(dir_.path("source"), sql));
  }

  TempDir dir_;
};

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

TEST_F(IndexTriggers, KeepTheirConflictClausesThoughAColumnHasThatWord) {
  make(R"(
      CREATE TABLE pages (kind TEXT, is_conflict INT /* ON CONFLICT */); CREATE TABLE kinds (name TEXT UNIQUE);
      CREATE TRIGGER a AFTER INSERT ON pages BEGIN INSERT OR IGNORE INTO kinds VALUES (new.kind); END;)",
       "INSERT INTO pages VALUES ('map', 0), ('map', 1);");
  EXPECT_THAT(copy(appending, {.tables = {"pages"}}), IsEmpty());
  expect_as_in_source("SELECT * FROM pages, kinds");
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

TEST_F(IndexTriggers, StillRunInTheDocumentsOrderAfterATableThatWaits) {
  make(R"(
      CREATE TABLE books (id INTEGER PRIMARY KEY, author INT); CREATE TABLE comments (book INT, note TEXT);
      CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT); CREATE VIRTUAL TABLE words USING fts5(who, note);
      CREATE TRIGGER a AFTER INSERT ON books BEGIN
        INSERT INTO words (rowid, who) SELECT new.id, name FROM users WHERE id = new.author; END;
      CREATE TRIGGER b AFTER INSERT ON comments BEGIN
        SELECT RAISE(ABORT, 'no book') WHERE new.book NOT IN (SELECT id FROM books);
        UPDATE words SET note = new.note WHERE rowid = new.book; END;)",
       "INSERT INTO users VALUES (1, 'ann'); INSERT INTO books VALUES (4, 1); INSERT INTO comments VALUES "
       "(4, 'nice');");
  EXPECT_THAT(copy(appending, {.tables = {"books", "comments", "users"}}), IsEmpty());
  EXPECT_EQ(in_target("SELECT rowid, * FROM words"), "4|ann|nice\n");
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

TEST_F(IndexTriggers, RunOnceTheTablesThatTheyReadAreLoaded) {
  make(R"(
      CREATE TABLE posts (id INTEGER PRIMARY KEY, author INT); CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT);
      CREATE VIRTUAL TABLE words USING fts5(who, content='');
      CREATE TRIGGER a AFTER INSERT ON posts BEGIN
        INSERT INTO words (rowid, who) SELECT new.id, name FROM users WHERE id = new.author; END;
      CREATE TRIGGER b AFTER INSERT ON users BEGIN INSERT INTO words (rowid, who) VALUES (-new.id, 'user'); END;)",
       "INSERT INTO users VALUES (1, 'ann'); INSERT INTO posts VALUES (4, 1), (6, 1);");
  for (const ImportOptions& options : {appending, replacing}) {
    copy(options);
    EXPECT_EQ(in_target("SELECT rowid FROM words('ann')"), "4\n6\n");
  }
  in_target("DELETE FROM posts WHERE id = 4; DELETE FROM users");
  EXPECT_ERROR(copy(appending), R"(table "posts", row 2: UNIQUE constraint failed)");
}

TEST_F(IndexTriggers, WaitForATableHoweverTheyLookItUp) {
  const std::string add = "INSERT INTO words (rowid, who) ";
  const std::string author = "SELECT new.id, name FROM users WHERE id = new.author;";
  for (const std::string& statements : {
           add + "VALUES (new.id, ''); UPDATE words SET who = name FROM users WHERE users.id = new.author;",
           add + "SELECT new.id, name FROM people WHERE id = new.author;",
           "SELECT RAISE(IGNORE) WHERE new.author NOT IN (SELECT id FROM users);" + add +
               "VALUES (new.id, 'ann');",
           "INSERT INTO middle " + author,
           "INSERT INTO gate " + author,
           fmt::format("INSERT INTO map {} {} SELECT * FROM map WHERE id = new.id;", author, add),
       }) {
    make(fmt::format(R"(
        CREATE TABLE posts (id INTEGER PRIMARY KEY, author INT); CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT);
        CREATE VIRTUAL TABLE words USING fts5(who, note); CREATE VIEW people AS SELECT * FROM users;
        CREATE TABLE map (id, who); CREATE TABLE middle (id, who); CREATE VIEW gate AS SELECT * FROM map;
        CREATE TRIGGER a AFTER INSERT ON middle BEGIN {0} VALUES (new.id, new.who); END;
        CREATE TRIGGER b INSTEAD OF INSERT ON gate BEGIN {0} VALUES (new.id, new.who); END;
        CREATE TRIGGER c AFTER INSERT ON posts BEGIN {1} END;)",
                     add, statements),
         "INSERT INTO users VALUES (1, 'ann'); INSERT INTO posts VALUES (4, 1);");
    EXPECT_THAT(copy(appending, {.tables = {"posts", "users"}}), IsEmpty()) << statements;
    EXPECT_EQ(in_target("SELECT rowid FROM words('ann')"), "4\n") << statements;
  }
}

/// The first table waits. Each of the others has a trigger, and would come out wrong if it waited too.
TEST_F(IndexTriggers, DoNotHoldBackUnrelatedTables) {
  make(R"(
      CREATE TABLE articles (id INTEGER PRIMARY KEY, topic INT); CREATE TABLE topics (id INTEGER PRIMARY KEY, name TEXT);
      CREATE TABLE ledger (amount DECIMAL_TEXT(30,2)); CREATE TABLE orders (item INT); CREATE TABLE stock (item INT, n INT);
      CREATE VIRTUAL TABLE words USING fts5(topic, content=''); CREATE VIRTUAL TABLE items USING fts5(item, content='');
      CREATE TRIGGER a AFTER INSERT ON articles BEGIN
        INSERT INTO words (rowid, topic) SELECT new.id, name FROM topics WHERE id = new.topic; END;
      CREATE TRIGGER b AFTER INSERT ON ledger BEGIN SELECT 1; END;
      CREATE TRIGGER c AFTER INSERT ON orders BEGIN
        INSERT INTO items (rowid, item) VALUES (new.item, 'x'); UPDATE stock SET n = n - 1 WHERE item = new.item; END;)",
       R"(INSERT INTO topics VALUES (1, 'rain'); INSERT INTO articles VALUES (4, 1);
          INSERT INTO ledger VALUES ('123456789012345678.56'); INSERT INTO stock VALUES (1, 10); INSERT INTO orders VALUES (1);)");
  for (const ImportOptions& options : {appending, replacing}) {
    copy(options);
    expect_as_in_source("SELECT rowid FROM words('rain'); SELECT * FROM ledger; SELECT * FROM stock");
  }
}

TEST_F(IndexTriggers, OfTablesThatReadEachOtherRunInTheDocumentsOrder) {
  make(R"(
      CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT); CREATE TABLE books (id INTEGER PRIMARY KEY, author INT);
      CREATE VIRTUAL TABLE words USING fts5(who);
      CREATE TRIGGER a AFTER INSERT ON authors BEGIN
        UPDATE words SET who = new.name WHERE rowid IN (SELECT id FROM books WHERE author = new.id); END;
      CREATE TRIGGER b AFTER INSERT ON books BEGIN
        INSERT INTO words (rowid, who) SELECT new.id, name FROM authors WHERE id = new.author; END;)",
       "INSERT INTO authors VALUES (1, 'ann'); INSERT INTO books VALUES (4, 1);");
  EXPECT_THAT(copy(appending, {.tables = {"authors", "books"}}), IsEmpty());
  EXPECT_EQ(in_target("SELECT rowid, who FROM words"), "4|ann\n");
}

/// The document has its tables in the order of their names, so the comments come first.
TEST_F(IndexTriggers, OfAChildRunAfterThoseOfItsParent) {
  for (const std::string_view statements :
       {"UPDATE words SET note = new.note WHERE rowid = new.post;",
        "UPDATE words SET note = (SELECT new.note FROM users) WHERE rowid = new.post;",
        "SELECT RAISE(ABORT, 'no post') WHERE new.post NOT IN (SELECT id FROM posts);"
        "INSERT INTO words (rowid, who, note) SELECT -new.post, name, new.note FROM users;"}) {
    make(fmt::format(R"(
        CREATE TABLE comments (post INT, note TEXT); CREATE TABLE posts (id INTEGER PRIMARY KEY);
        CREATE TABLE users (name TEXT); CREATE VIRTUAL TABLE words USING fts5(who, note);
        CREATE TRIGGER a AFTER INSERT ON posts BEGIN INSERT INTO words (rowid, who) SELECT new.id, name FROM users; END;
        CREATE TRIGGER b AFTER INSERT ON comments BEGIN {} END;)",
                     statements),
         "INSERT INTO users VALUES ('ann'); INSERT INTO posts VALUES (4); INSERT INTO comments VALUES (4, "
         "'nice');");
    EXPECT_THAT(copy(appending, {.tables = {"comments", "posts", "users"}}), IsEmpty());
    EXPECT_EQ(in_target("SELECT abs(rowid) FROM words('ann nice')"), "4\n") << statements;
  }
}

TEST_F(IndexTriggers, ThatChangeEntriesRunAfterThoseThatAddThem) {
  const std::string add = "INSERT INTO words (rowid, who) SELECT new.id, name FROM users;";
  for (const std::string& parent : {std::string("INSERT INTO words (rowid, who) VALUES (new.id, 'ann');"),
                                    "DELETE FROM words WHERE rowid = new.id;" + add,
                                    add + "UPDATE words SET note = '' WHERE rowid = new.id;"}) {
    for (const std::string_view child : {"UPDATE words SET note = new.note WHERE rowid = new.post;",
                                         "REPLACE INTO words (rowid, who, note) SELECT rowid, who, new.note "
                                         "FROM words WHERE rowid = new.post;"}) {
      make(fmt::format(R"(
          CREATE TABLE comments (post INT, note TEXT); CREATE TABLE posts (id INTEGER PRIMARY KEY);
          CREATE TABLE users (name TEXT); CREATE VIRTUAL TABLE words USING fts5(who, note);
          CREATE TRIGGER a AFTER INSERT ON posts BEGIN {} END; CREATE TRIGGER b AFTER INSERT ON comments BEGIN {} END;)",
                       parent, child),
           "INSERT INTO users VALUES ('ann'); INSERT INTO posts VALUES (4); INSERT INTO comments VALUES (4, "
           "'nice');");
      EXPECT_THAT(copy(appending, {.tables = {"comments", "posts", "users"}}), IsEmpty());
      EXPECT_EQ(in_target("SELECT rowid, * FROM words"), "4|ann|nice\n") << parent << child;
    }
  }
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
