// An export from SQLite to files tries the declared types before it inspects. It must give just what an
// export to a stream does, which inspects first.
#include "sqlxml/engine/file_jobs.hpp"
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

/// The table t has a first row, and a second whose rowid is far beyond the range that is inspected at once.
std::string with_late_value(std::string_view declaration, std::string_view value) {
  return fmt::format(
      "CREATE TABLE t (id INTEGER PRIMARY KEY, v {}); INSERT INTO t VALUES (1, NULL), (1000000, {});",
      declaration, value);
}

/// Returns how often the export to files began the table t.
int expect_same_as_inspecting_first(const std::string& path, ExportOptions options = {}) {
  std::vector<std::string> warnings;
  options.on_warning = [&](const Diagnostic& warning) { warnings.push_back(to_string(warning)); };
  StringSink xsd;
  StringSink document;
  const std::string error = error_of([&] {
    const std::unique_ptr<Source> source = open_source(path);
    const Export job(*source, options);
    job.write_xsd(xsd);
    job.write_document(document);
  });
  const std::vector<std::string> expected_warnings = std::exchange(warnings, {});

  int starts = 0;
  options.on_progress = [&](const Progress& progress) {
    if (progress.table == "t" && progress.rows == 0) ++starts;
  };
  const TempDir dir;
  const ExportFiles files{dir.path("out.xml"), dir.path("out.xsd")};
  EXPECT_EQ(error_of([&] { export_to_files(path, files, options); }), error);
  EXPECT_EQ(warnings, expected_warnings);
  if (error == "no error") {
    EXPECT_TRUE(dir.read("out.xml") == document.str());
    EXPECT_EQ(dir.read("out.xsd"), xsd.str());
    EXPECT_THAT(dir.list(), ElementsAre("out.xml", "out.xsd"));
  } else {
    EXPECT_THAT(dir.list(), IsEmpty());
  }
  return starts;
}

TEST(Trial, AgreesWithInspectionOnEveryKindOfValueInEveryType) {
  const std::vector<std::string> values{"1",
                                        "70000",
                                        "9007199254740993",
                                        "1.125",
                                        "1e300",
                                        "'007'",
                                        "'true'",
                                        "'abcd'",
                                        "'<a>'",
                                        "'2020-01-02'",
                                        "'2020-01-02 03:04:05.678'",
                                        "'03:04:05+01:00'",
                                        "X'414243'",
                                        "char(11)"};
  const TempDir dir;
  int repeats = 0;
  for (const std::string declaration :
       {"SMALLINT", "BIGINT", "DECIMAL(5,2)", "DECIMAL", "DECIMAL_TEXT(5,2)", "REAL", "CHAR(4)", "VARCHAR(3)",
        "BLOB", "BINARY(2)", "BOOLEAN", "DATE", "TIME", "DATETIME", "UUID", "JSON", "XML", "GEOMETRY_TEXT"}) {
    // One run of SQLite's shell makes a database for each value.
    const auto path_for = [&](const std::string& value) { return dir.path(to_hex(value)); };
    std::string script;
    for (const std::string& value : values) {
      script += fmt::format(".open --new '{}'\nPRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; {}\n",
                            path_for(value), with_late_value(declaration, value));
    }
    in_sqlite(":memory:", script);
    for (const std::string& value : values) {
      SCOPED_TRACE(fmt::format("{} in {}", value, declaration));
      const int starts = expect_same_as_inspecting_first(path_for(value));
      // Under this policy the export itself fails at no misfit, so the source must find each.
      if (starts != 2) continue;
      ++repeats;
      expect_same_as_inspecting_first(path_for(value), {.mapping = {.invalid_values = InvalidValues::null}});
    }
  }
  EXPECT_GT(repeats, 50);
}

TEST(Trial, LeavesNoStringsUnsentInASession) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", with_late_value("INT", "'x'"));
  output_of(sqlxml_with({"export", path, "--session", "-o", dir.path("out.nbfx")}));
  EXPECT_THAT(output_of(sqlxml_with({"convert", "--session", dir.path("out.nbfx")})), HasSubstr("<v>x</v>"));
}

TEST(Trial, IsRepeatedOnlyForALateMisfit) {
  const auto starts_for = [](const std::string& sql) {
    const TempDir dir;
    return expect_same_as_inspecting_first(dir.sqlite("t.db", sql));
  };
  EXPECT_EQ(starts_for(with_late_value("INT", "2")), 1);
  EXPECT_EQ(starts_for(with_late_value("INT", "'x'")), 2);
  EXPECT_EQ(starts_for(with_late_value("INT", "'x'") + "UPDATE t SET v = 'early' WHERE id = 1"), 1);
  EXPECT_EQ(starts_for(with_late_value("", "'x'")), 1);
  EXPECT_EQ(starts_for(with_late_value("TEXT", "char(11)")), 1);
  // The late BLOB makes the column binary, which cures the error in the first row.
  EXPECT_EQ(starts_for(with_late_value("TEXT", "X'00'") + "UPDATE t SET v = char(11) WHERE id = 1"), 2);
  // The generated column fails at the late row, and is left out.
  EXPECT_EQ(
      starts_for(with_late_value("INT", "-9223372036854775808") + "ALTER TABLE t ADD g INT AS (abs(v))"), 1);
}

TEST(Trial, GivesEachWarningOnceUnderAnyOptions) {
  for (const std::string last : {"1", "'x'"}) {
    const TempDir dir;
    const std::string path = dir.sqlite("t.db", fmt::format(R"(
      CREATE TABLE a (id INTEGER PRIMARY KEY, n SMALLINT, untyped); INSERT INTO a VALUES (1, 70000, 1.5);
      CREATE TABLE t (id INTEGER PRIMARY KEY, up INT REFERENCES a, day DATE UNIQUE, s TEXT);
      INSERT INTO t SELECT value, iif(value = 30000, {}, 1), date(2450000 + value), 'x' FROM generate_series(1, 30000);
      CREATE VIEW broken AS SELECT missing() FROM t; CREATE VIEW v AS SELECT up FROM t WHERE id > 29990;)",
                                                            last));
    const int starts = last == "1" ? 1 : 2;
    EXPECT_EQ(expect_same_as_inspecting_first(path, {.jobs = 1}), starts);
    EXPECT_EQ(expect_same_as_inspecting_first(
                  path, {.mapping = {.keys = true}, .output = {Format::binxml}, .jobs = 3}),
              starts);
    EXPECT_EQ(expect_same_as_inspecting_first(path, {.column_types = {{"t.up", IntegerType{}}}}), 1);
    EXPECT_EQ(expect_same_as_inspecting_first(path, {.shard = {2, 2}}), 1);
    expect_same_as_inspecting_first(path, {.selection = {.query = "SELECT up FROM t WHERE id > 29990"}});
  }
}

TEST(Trial, LeavesNoTraceInAPipeOrACompressedFile) {
  const TempDir dir;
  dir.sqlite("t.db", with_late_value("INT", "'x'"));
  const Outcome outcome = run(shell_in(dir, R"(set -e
    sqlxml export t.db --xsd first.xsd 2>first.err | cat >first.xml
    sqlxml export t.db --xsd - -o a.xml.gz 2>a.err | cmp - first.xsd
    sqlxml export t.db --xsd /dev/stdout -o b.xml.zst 2>b.err | cmp - first.xsd
    gzip -dc a.xml.gz | cmp - first.xml
    zstd -dc b.xml.zst | cmp - first.xml
    cmp a.err first.err
    cmp b.err first.err)"));
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(dir.read("first.err"), HasSubstr("so the column is widened"));
  EXPECT_TRUE(is_valid_for(Judge::libxml2, dir.read("first.xml"), dir.read("first.xsd")));
}

TEST(Trial, AndTheSecondExportSeeOneSnapshot) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", "PRAGMA journal_mode = WAL;" + with_late_value("INT", "'x'"));
  const Exported before = export_location(path);
  const auto commit_a_change = [&](const Progress&) { in_sqlite(path, "UPDATE t SET v = 5"); };
  export_to_files(path, {dir.path("out.xml")}, {.on_progress = commit_a_change, .jobs = 3});
  EXPECT_EQ(dir.read("out.xml"), before.document);
}

TEST(Trial, IsNotRepeatedAfterACallbackThrows) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", with_late_value("INT", "'x'"));
  int calls = 0;
  const auto cancel = [&](const auto&) {
    if (++calls == 1) throw Error("cancelled");
  };
  EXPECT_ERROR(export_to_files(path, {dir.path("out.xml")}, {.on_progress = cancel}), "cancelled");
  calls = 0;
  EXPECT_ERROR(export_to_files(path, {dir.path("out.xml")}, {.on_warning = cancel}), "cancelled");
  EXPECT_THAT(dir.list(), ElementsAre("t.db"));
}

}  // namespace
}  // namespace sqlxml::test
