// Imports into SQLite databases that have full-text and R*Tree tables, or an application's collation.
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

/// A schema with an index named "words" on the text of some pages.
struct IndexedSchema {
  std::string name;
  std::string tables;
  std::string after_rows{};  ///< What the application runs to fill the index, where no trigger does.
  std::string pages = "pages";
};

std::string page_triggers(std::string_view pages, std::string_view on_delete) {
  std::string sql = fmt::format(
      "CREATE TRIGGER added AFTER INSERT ON {} BEGIN INSERT INTO words (rowid, body) VALUES (new.id, "
      "new.body); END;",
      pages);
  if (!on_delete.empty())
    sql += fmt::format("CREATE TRIGGER gone BEFORE DELETE ON {} BEGIN {}; END;", pages, on_delete);
  return sql;
}

std::vector<IndexedSchema> indexed_schemas() {
  const std::string words = "CREATE VIRTUAL TABLE words USING ";
  const std::string copy = "INSERT INTO words (rowid, body) SELECT id, body FROM pages;";
  const std::string rebuild = "INSERT INTO words (words) VALUES ('rebuild');";
  const std::string remove = "DELETE FROM words WHERE rowid = old.id";
  const std::string command = "INSERT INTO words (words, rowid, body) VALUES ('delete', old.id, old.body)";
  const std::string external = words + "fts5(body, content='pages', content_rowid='id');";
  return {
      {"Fts3", words + "fts3(body);", copy},
      {"Fts4", words + "fts4(body);", copy},
      {"Fts5", words + "fts5(body); CREATE VIRTUAL TABLE terms USING fts5vocab(words, row);", copy},
      {"Fts5WithTriggers", words + "fts5(body);" + page_triggers("pages", remove)},
      {"Fts4BeforeItsTriggers", words + "fts4(body);" + page_triggers("z", ""), "", "z"},
      {"External5", external, rebuild},
      {"External5WithInsertTrigger", external + page_triggers("pages", "")},
      {"External5WithTriggers", external + page_triggers("pages", command)},
      {"External5OfAView",
       "CREATE VIEW v AS SELECT * FROM pages;" + words + "fts5(body, content=v, content_rowid=id);", rebuild},
      {"External5WithAShadowsName", words + "fts5(body, content=words_content, content_rowid=id);", rebuild,
       "words_content"},
      {"External4", words + "fts4(body, content='pages');", rebuild},
      {"External4WithTriggers", words + "fts4(body, content='pages');" + page_triggers("pages", remove)},
      {"Contentless5WithTriggers", words + "fts5(body, content='');" + page_triggers("pages", command)},
      {"Contentless4WithInsertTrigger", words + "fts4(body, content='');" + page_triggers("pages", "")},
  };
}

class FullTextImport : public testing::TestWithParam<IndexedSchema> {
 protected:
  std::string make(std::string_view name, std::string_view rows) {
    const IndexedSchema& schema = GetParam();
    std::string sql = fmt::format("CREATE TABLE {} (id INTEGER PRIMARY KEY AUTOINCREMENT, body TEXT); {}",
                                  schema.pages, schema.tables);
    if (!rows.empty())
      sql += fmt::format("INSERT INTO {} VALUES {}; {}", schema.pages, rows, schema.after_rows);
    return dir_.sqlite(name, sql);
  }

  /// The rowids that a search finds, once SQLite has checked the index against the text.
  static std::string found_in(const std::string& path) {
    std::string check = "INSERT INTO words (words) VALUES ('integrity-check');";
    if (GetParam().tables.find("fts5(") != std::string::npos)
      check = "INSERT INTO words (words, rank) VALUES ('integrity-check', 1);";
    if (GetParam().name.starts_with("Contentless")) check.clear();
    return in_sqlite(path, check +
                               "SELECT group_concat(rowid) FROM words WHERE words MATCH 'about';"
                               "SELECT group_concat(rowid) FROM words WHERE words MATCH 'winds';");
  }

  TempDir dir_;
  Exported exported_ = export_location(make("source", "(2, 'about tides'), (5, 'about winds')"));
};

TEST_P(FullTextImport, AppendKeepsRowidsAndASoundIndex) {
  import_into(make("empty", ""), exported_, appending);
  EXPECT_EQ(found_in(dir_.path("empty")), "2,5\n5\n");
  EXPECT_EQ(in_sqlite(dir_.path("empty"), "SELECT seq FROM sqlite_sequence"), "5\n");
  import_into(make("used", "(3, 'about rain')"), {exported_.document, "", {}}, appending);
  EXPECT_EQ(found_in(dir_.path("used")), "2,3,5\n5\n");
}

TEST_P(FullTextImport, ReplaceKeepsTheIndexAndItsTriggers) {
  const std::string path = make("used", "(2, 'winds of old'), (3, 'about rain')");
  import_into(path, exported_, replacing);
  EXPECT_EQ(found_in(path), "2,5\n5\n");
  constexpr std::string_view schema = "SELECT sql FROM sqlite_schema WHERE sql LIKE '%words%' ORDER BY name";
  EXPECT_EQ(in_sqlite(path, schema), in_sqlite(dir_.path("source"), schema));
}

INSTANTIATE_TEST_SUITE_P(Of, FullTextImport, testing::ValuesIn(indexed_schemas()),
                         [](const auto& instance) { return instance.param.name; });

TEST(VirtualTableImport, ANewDatabaseGetsAnOrdinaryTableWithTheRowids) {
  const TempDir dir;
  const Exported exported = export_location(dir.sqlite(
      "a", "CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words (rowid, body) VALUES (7, 'x');"));
  EXPECT_THAT(import_into(dir.path("b"), exported), IsEmpty());
  EXPECT_EQ(in_sqlite(dir.path("b"), "SELECT rowid, body FROM words"), "7|x\n");
}

constexpr const char* indexed_mail = R"(
    CREATE TABLE mail (uid TEXT PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING fts5(body, content=mail);
    INSERT INTO mail (rowid, uid, body) VALUES (7, 'a', 'fox'); INSERT INTO words (words) VALUES ('rebuild');)";

TEST(VirtualTableImport, ACopyTakesRowsWithoutRowids) {
  const TempDir dir;
  import_into(dir.path("b"), export_location(dir.sqlite("a", indexed_mail), {.mapping = {.keys = true}}));
  EXPECT_EQ(in_sqlite(dir.path("b"), R"(
      INSERT INTO mail (uid, body) VALUES ('b', 'dog'); INSERT INTO words (body) VALUES ('dog');
      SELECT uid FROM mail WHERE rowid = 7; SELECT count(*) FROM mail, words)"),
            "a\n4\n");
}

TEST(VirtualTableImport, PassesOverRowidsThatTheTargetCannotHold) {
  const TempDir dir;
  const Exported exported = export_location(dir.sqlite("a", indexed_mail));
  const auto mail_after = [&](const Exported& document, const std::string& definition) {
    std::filesystem::remove(dir.path("b"));
    const std::string target =
        dir.sqlite("b", "CREATE TABLE words (body TEXT); CREATE TABLE mail " + definition);
    EXPECT_THAT(import_into(target, document, appending),
                ElementsAre(HasSubstr(R"(table "mail", column "rowid": the existing table has no place)")));
    return in_sqlite(target, "SELECT * FROM mail");
  };
  EXPECT_EQ(mail_after(exported, "(id INTEGER PRIMARY KEY, uid TEXT, body TEXT)"), "1|a|fox\n");
  for (const Exported& document : {exported, Exported{exported.document, "", {}}})
    EXPECT_EQ(mail_after(document, "(uid TEXT PRIMARY KEY, body TEXT) WITHOUT ROWID"), "a|fox\n");
}

TEST(VirtualTableImport, KeepsTheRowidsOfAnIndexedTableWithoutAKey) {
  for (const std::string index : {"fts5(body, content=notes);", "fts4(body, content=notes);",
                                  "fts5(body); CREATE TRIGGER a AFTER INSERT ON notes BEGIN INSERT INTO "
                                  "words (rowid, body) VALUES (new.rowid, new.body); END;"}) {
    const TempDir dir;
    const std::string schema =
        "CREATE TABLE notes (name TEXT PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING " + index;
    const Exported exported = export_location(dir.sqlite(
        "a", schema + "INSERT INTO notes (rowid, name, body) VALUES (2, 'a', 'tides'), (7, 'b', 'winds');"));
    const std::string target = dir.sqlite("b", schema);
    for (const ImportOptions& options : {appending, replacing}) {
      EXPECT_THAT(import_into(target, exported, options), IsEmpty());
      EXPECT_EQ(in_sqlite(target,
                          "SELECT n.rowid, name FROM words JOIN notes n ON n.rowid = words.rowid WHERE words "
                          "MATCH 'winds'"),
                "7|b\n")
          << index;
    }
  }
}

TEST(VirtualTableImport, KeepsLanguagesAndBoxes) {
  const TempDir dir;
  const std::string schema = R"(
      CREATE VIRTUAL TABLE words USING fts4(body, languageid=lid);
      CREATE VIRTUAL TABLE boxes USING rtree(id, low, high, +note); CREATE TABLE places (id INTEGER PRIMARY KEY, x REAL);
      CREATE TRIGGER placed AFTER INSERT ON places BEGIN INSERT INTO boxes VALUES (new.id, new.x, new.x, NULL); END;)";
  const std::string source = dir.sqlite("a", schema + R"(
      INSERT INTO words (docid, body, lid) VALUES (4, 'chat', 1), (6, 'chat', 0);
      INSERT INTO places VALUES (3, 0.1); INSERT INTO boxes VALUES (9, -1e-3, 7.7, 'free');)");
  constexpr std::string_view query =
      "SELECT docid FROM words WHERE words MATCH 'chat' AND lid = 1; SELECT rtreecheck('boxes');"
      "SELECT id, quote(low), quote(high), note FROM boxes WHERE high > 0 ORDER BY id";
  const std::string target = dir.sqlite("b", schema);
  for (const ImportOptions& options : {appending, replacing}) {
    EXPECT_THAT(import_into(target, export_location(source), options), IsEmpty());
    EXPECT_EQ(in_sqlite(target, query), in_sqlite(source, query));
  }
}

TEST(VirtualTableImport, TakesADocumentWithoutRowids) {
  const TempDir dir;
  const Exported exported = export_location(dir.sqlite("a", R"(
      CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); INSERT INTO pages VALUES (5, 'tides');
      CREATE TABLE words (body); INSERT INTO words VALUES ('tides');)"));
  const auto search_after = [&](const std::string& schema, const Exported& document) {
    std::filesystem::remove(dir.path("b"));
    const std::string path = dir.sqlite(
        "b",
        "CREATE TABLE pages (id INTEGER PRIMARY KEY, body TEXT); CREATE VIRTUAL TABLE words USING " + schema);
    import_into(path, document, appending);
    return in_sqlite(path, "SELECT group_concat(rowid) FROM words('tides')");
  };
  for (const Exported& document : {exported, Exported{exported.document, "", {}}}) {
    EXPECT_EQ(search_after("fts5(body);", document), "1\n");
    EXPECT_EQ(search_after("fts5(body);" + page_triggers("pages", ""), document), "5\n");
    EXPECT_EQ(search_after("fts5(body, content=pages, content_rowid=id);", document), "5\n");
    EXPECT_EQ(search_after("fts5(body, content='');" + page_triggers("pages", ""), document), "5\n");
  }
}

TEST(VirtualTableImport, SaysWhatItCannotKeep) {
  const TempDir dir;
  const auto warnings_of = [&](std::string_view table, const ImportOptions& options) {
    std::filesystem::remove(dir.path("db"));
    const std::string path = dir.sqlite(
        "db", "CREATE TABLE pages (body TEXT); CREATE VIRTUAL TABLE words USING fts5(body, content=pages);");
    return import_into(path, export_sql(table), options);
  };
  EXPECT_THAT(
      warnings_of("CREATE TABLE \"words\" (\"body\" TEXT); INSERT INTO \"words\" VALUES ('a');", appending),
      ElementsAre(HasSubstr("not in the import, so its rows are passed over")));
  EXPECT_THAT(
      warnings_of("CREATE TABLE \"words_config\" (\"k\" TEXT); INSERT INTO \"words_config\" VALUES ('a');",
                  replacing),
      ElementsAre(HasSubstr("part of the virtual table")));
  EXPECT_THAT(warnings_of("CREATE TABLE \"words\" (\"other\" TEXT);", replacing),
              ElementsAre(HasSubstr("an ordinary table replaces the virtual one")));
  EXPECT_THAT(warnings_of("CREATE TABLE \"pages\" (\"other\" TEXT);", replacing),
              ElementsAre(HasSubstr("made anew"), HasSubstr("its index is out of date")));
}

TEST(CollationImport, NeverWritesAnIndexInAGuessedOrder) {
  const TempDir dir;
  const auto make = [&](std::string_view name, std::string_view constraint) {
    return dir.sqlite(name,
                      fmt::format("CREATE TABLE t (s TEXT COLLATE NOCASE {}); INSERT INTO t VALUES ('b');"
                                  "PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, "
                                  "'NOCASE', 'LOCALIZED');",
                                  constraint));
  };
  const Exported exported =
      export_location(dir.sqlite("source", "CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('C');"));
  import_into(make("plain", ""), exported, appending);
  EXPECT_EQ(in_sqlite(dir.path("plain"), "SELECT s FROM t"), "b\nC\n");
  const std::string before = read_file(make("indexed", "UNIQUE"));
  EXPECT_ERROR(import_into(dir.path("indexed"), exported, appending),
               R"(it needs the collation "LOCALIZED")");
  EXPECT_TRUE(dir.read("indexed") == before);
  import_into(dir.path("indexed"), exported, replacing);
  EXPECT_EQ(in_sqlite(dir.path("indexed"), "SELECT s FROM t"), "C\n");
}

}  // namespace
}  // namespace sqlxml::test
