// The order in which SQLite tables are loaded when their triggers depend on each other.
#include "tests/import/index_triggers.hpp"

namespace sqlxml::test {
namespace {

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

}  // namespace
}  // namespace sqlxml::test
