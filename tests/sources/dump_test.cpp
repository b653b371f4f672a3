#include "tests/support/live.hpp"
#include "tests/support/scripts.hpp"

namespace sqlxml::test {
namespace {

void expect_same_export(const std::string& location, std::string_view dump, const std::string& catalog,
                        const Selection& selection = {}) {
  const ExportOptions options{selection, {.keys = true}};
  const Exported live = export_location(location, options);
  const Exported dumped = export_script(dump, {.catalog_name = catalog}, options);
  EXPECT_EQ(dumped.document, live.document);
  EXPECT_EQ(dumped.xsd, live.xsd);
  EXPECT_EQ(export_script(dump, {.wants_rows = false, .catalog_name = catalog}, options).xsd, live.xsd);
}

TEST(Dump, OfPostgreSqlEqualsTheLiveDatabase) {
  const PostgresServer server;
  server.sql(read_file(source_path("tests/sources/postgresql_types.sql")));
  server.sql(R"(
      ALTER TABLE "my schema.1"."xml: ""all"" types" DROP tstzrange, DROP regclass;
      CREATE TABLE p(id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mixed int[]) PARTITION BY RANGE (id);
      CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (2); CREATE TABLE p2 PARTITION OF p DEFAULT;
      INSERT INTO p (mixed) VALUES ('{1}'), ('{{2}}');
      CREATE TABLE a(v int NOT NULL REFERENCES p, u text UNIQUE); CREATE TABLE b(w int) INHERITS (a);
      INSERT INTO a VALUES (1, 'é'); INSERT INTO b VALUES (2, NULL, 3);
      ALTER DATABASE postgres SET TimeZone = 'Europe/Berlin';)");
  for (const char* style : {"", "--inserts", "--column-inserts --rows-per-insert=2 --clean --if-exists"}) {
    SCOPED_TRACE(style);
    expect_same_export(server.url(), output_of(Arguments{"pg_dump", server.url()} + words(style)),
                       "postgres");
  }
  // This option also changes the text of values that name things, such as a regproc's.
  EXPECT_EQ(export_script(output_of({"pg_dump", "--quote-all-identifiers", server.url()}),
                          {.catalog_name = "postgres"})
                .xsd,
            export_location(server.url()).xsd);
}

TEST(Dump, OfMariaDbEqualsTheLiveDatabase) {
  const MariaDbServer server;
  server.sql(read_file(source_path("tests/sources/mariadb_types.sql")));
  server.sql(
      R"(CREATE TABLE p(id INT AUTO_INCREMENT PRIMARY KEY, u CHAR(2) UNIQUE, n INT); CREATE TABLE c(p INT, FOREIGN KEY (p) REFERENCES p(id));
                CREATE TRIGGER t BEFORE INSERT ON c FOR EACH ROW SET NEW.p = NEW.p;
                SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO'; INSERT INTO p VALUES (0, 'a', 1), (5, NULL, 2); INSERT INTO c VALUES (0);)");
  for (const char* style : {"db", "--hex-blob --complete-insert --skip-extended-insert --databases db"}) {
    SCOPED_TRACE(style);
    expect_same_export(server.odbc(), output_of(server.client("mariadb-dump") + words(style)), "db");
  }
}

TEST(Dump, OfSqliteEqualsTheDatabase) {
  const TempDir dir;
  const std::string path = dir.sqlite("db", read_file(source_path("examples/shop.sql")) + R"(
      CREATE TABLE 'odd one'(id INTEGER PRIMARY KEY AUTOINCREMENT, [a b] UNSIGNED BIG INT, `c` CHAR(2), none, r REAL, d DATETIME,
                             n NUMERIC(5,2), t TEXT DEFAULT CURRENT_TIMESTAMP, UNIQUE (r) CHECK (id > 0));
      INSERT INTO "odd one" VALUES (1, 'x', 'a', 1, 9e999, '2020-01-01 10:00:00.5', 0.125, 'a' || char(13, 10) || '\n'''),
                                   (2, 2, NULL, x'00', 0.1, '2020-01-02', 1, 5);
      CREATE TABLE w(k TEXT PRIMARY KEY, v ANY) WITHOUT ROWID, STRICT; INSERT INTO w VALUES ('k', '1');
      CREATE TRIGGER g AFTER INSERT ON w BEGIN INSERT INTO w VALUES ('', CASE 1 WHEN 1 THEN 2 END); DELETE FROM w; END; ANALYZE;)");
  expect_same_export(path, output_of({"sqlite3", path, ".dump"}), "db");
}

TEST(Dump, OfChinookEqualsTheDatabase) {
  SKIP_WITHOUT_CORPUS();
  const std::string path = corpus_path("sql/chinook.sqlite");
  const std::string dump = output_of({"sqlite3", "-readonly", path, ".dump"});
  EXPECT_TRUE(export_script(dump, {.catalog_name = "chinook"}).document == export_location(path).document);
}

}  // namespace
}  // namespace sqlxml::test
