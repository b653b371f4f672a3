// Any number of jobs gives the same bytes, warnings and errors.
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

/// Rowids that are dense, sparse and extreme; a column that is null until late; and a row too large to copy.
constexpr std::string_view uneven_table = R"(
  CREATE TABLE t (id INTEGER PRIMARY KEY, n DECIMAL(9,2), s TEXT, late DATE, b BLOB);
  INSERT INTO t (id, n, s) SELECT value, value / 4.0, 'é<' || value FROM generate_series(-20000, 30000);
  INSERT INTO t (id, s, late) SELECT value * value * 1000, 'x', '2020-01-01' FROM generate_series(100, 20000);
  INSERT INTO t (id, b) VALUES (-9223372036854775808, X'00'), (9223372036854775807, zeroblob(1100000)), (40000, zeroblob(5000000));
  CREATE VIEW v AS SELECT * FROM t;
  CREATE TABLE w (id INTEGER PRIMARY KEY, s TEXT) WITHOUT ROWID; INSERT INTO w SELECT id, s FROM t;
  CREATE TABLE x (rowid TEXT, content XML); INSERT INTO x SELECT 'r', '<e' || id % 50 || '/>' FROM t WHERE id BETWEEN 0 AND 300;)";

void expect_same_for_any_jobs(const std::string& location, ExportOptions options) {
  options.jobs = 1;
  const Exported serial = export_location(location, options);
  for (const std::size_t jobs : {2U, 5U}) {
    options.jobs = jobs;
    const Exported parallel = export_location(location, options);
    EXPECT_TRUE(parallel.document == serial.document) << jobs << " jobs";
    EXPECT_EQ(parallel.warnings, serial.warnings);
  }
}

TEST(Jobs, GiveTheSameBytesFromSqlite) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", uneven_table);
  for (const Format format : {Format::xml, Format::binxml, Format::nbfx}) {
    expect_same_for_any_jobs(path, {.output = {format}});
    const MappingOptions mapping{
        .nulls = Nulls::nil, .forest = format != Format::nbfx, .target_namespace = "urn:x", .indent = true};
    expect_same_for_any_jobs(path, {{.tables = {"t"}}, mapping, {format}});
  }
}

TEST(Jobs, ReadTheRowsThatOneQueryDoes) {
  const TempDir dir;
  std::string wide = "CREATE TABLE wide AS SELECT value";
  for (int i = 0; i < 200; ++i) wide += fmt::format(", value + {0} AS c{0}", i);
  const std::string path =
      dir.sqlite("t.db", std::string(uneven_table) + wide + " FROM generate_series(1, 1500);");
  for (const std::string table : {"t", "wide"}) {
    const std::string divided = export_location(path, {.selection = {.tables = {table}}, .jobs = 3}).document;
    const std::string queried = export_query(path, "SELECT * FROM " + table).document;
    const auto rows_of = [](const std::string& xml) {
      return xml.substr(xml.find('\n'), xml.rfind("</") - xml.find('\n'));
    };
    EXPECT_TRUE(rows_of(divided) == rows_of(queried)) << table;
  }
}

TEST(Jobs, ReportTheFirstBadRowAndEveryLoss) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", R"(
    CREATE TABLE t (s TEXT); INSERT INTO t SELECT iif(value IN (70001, 110000), char(11), value) FROM generate_series(1, 150000);)");
  for (const std::size_t jobs : {1U, 4U}) {
    EXPECT_ERROR(export_location(path, {.jobs = jobs}), "row 70001, column \"s\"");
    EXPECT_ERROR(export_location(path, {.selection = {.query = "SELECT * FROM t"}, .jobs = jobs}),
                 "row 70001, column \"s\"");
    EXPECT_THAT(
        export_location(path, {.mapping = {.invalid_chars = InvalidChars::replace}, .jobs = jobs}).warnings,
        ElementsAre(HasSubstr("2 value(s)")));
  }
}

TEST(Jobs, FindAMisfitInAnyPart) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db",
                                      "CREATE TABLE t (n INT); INSERT INTO t SELECT iif(value = 140000, 'x', "
                                      "value) FROM generate_series(1, 150000);");
  EXPECT_THAT(export_location(path, {.jobs = 4}).warnings, ElementsAre(HasSubstr("row 140000")));
}

TEST(Jobs, StopWhenTheSinkFails) {
  class FullDisk final : public Sink {
    void write(std::string_view bytes) override {
      if ((size_ += bytes.size()) > 2'000'000) throw Error("the disk is full");
    }
    std::size_t size_ = 0;
  } sink;
  const TempDir dir;
  const std::unique_ptr<Source> source = open_source(dir.sqlite("t.db", uneven_table));
  EXPECT_ERROR(Export(*source, {.jobs = 4}).write_document(sink), "the disk is full");
}

TEST(Jobs, KeepOneSnapshotOfSqliteWhileAWriterCommits) {
  const TempDir dir;
  const std::string path = dir.sqlite(
      "t.db", "PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT value FROM generate_series(1, 150000);");
  const Exported before = export_location(path, {.jobs = 4});
  const std::unique_ptr<Source> source = open_source(path);
  in_sqlite(path, "UPDATE t SET value = 0");
  EXPECT_TRUE(export_from(*source, {.jobs = 4}).document == before.document);
}

TEST(Jobs, GiveTheSameBytesFromOneSnapshotOfPostgres) {
  const PostgresServer server;
  server.sql(
      R"(CREATE TABLE t AS SELECT i, md5(i::text), ARRAY[i, NULL] AS a FROM generate_series(1, 40000) i;
                DELETE FROM t WHERE i BETWEEN 5000 AND 20000; UPDATE t SET md5 = NULL WHERE i % 7 = 0; CREATE VIEW v AS TABLE t;)");
  for (const Format format : {Format::xml, Format::binxml})
    expect_same_for_any_jobs(server.url(), {.output = {format}});

  const Exported before = export_location(server.url(), {.jobs = 1});
  const std::unique_ptr<Source> source = open_source(server.url());
  server.sql("UPDATE t SET i = 0");
  EXPECT_TRUE(export_from(*source, {.jobs = 4}).document == before.document);
  EXPECT_EQ(server.sql("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'sqlxml' AND state "
                       "LIKE 'idle in%'"),
            "4");
}

}  // namespace
}  // namespace sqlxml::test
