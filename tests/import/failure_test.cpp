// Whatever goes wrong, the target is as it was.
#include <csignal>
#include <fstream>

#include <sys/stat.h>

#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

class FailedImport : public testing::TestWithParam<std::string> {
 protected:
  FailedImport() {
    const std::string old_table = "CREATE TABLE t (v text); INSERT INTO t VALUES ('old');";
    std::filesystem::create_directory(dir.path("target"));
    if (GetParam() == "Sqlite") dir.sqlite("target/copy.db", old_table);
    if (GetParam() == "PostgreSql") server.emplace().sql(old_table);
    before = state();
  }

  /// More rows than any buffer or page cache holds.
  Exported export_rows(Format format) const {
    return export_location(source, {.selection = {.tables = {"t"}}, .output = {format}});
  }

  Arguments replace_from(const std::string& document) const {
    return sqlxml_with({"import", document, "--xsd", dir.write("t.xsd", export_rows(Format::xml).xsd),
                        "--if-exists=replace", "--schema=public", "--into",
                        server ? server->url() : dir.path("target/copy.db")});
  }

  std::string state() const {
    if (server) return server->sql("TABLE t; SELECT count(*) FROM pg_class");
    if (std::filesystem::is_empty(dir.path("target"))) return "no file";
    return in_sqlite(dir.path("target/copy.db"), "PRAGMA integrity_check;\n.dump");
  }

  void expect_refusal(std::string_view document, const testing::Matcher<std::string>& message) const {
    const Outcome outcome = run(replace_from(dir.write("document", document)));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, message);
    EXPECT_EQ(state(), before);
  }

  TempDir dir;
  std::string source = dir.sqlite("source.db", R"(
    CREATE TABLE t (n SMALLINT, v TEXT); INSERT INTO t SELECT value, hex(zeroblob(200)) FROM generate_series(1, 10000);)");
  std::optional<PostgresServer> server;
  std::string before;
};

TEST_P(FailedImport, NamesThePositionAndChangesNothing) {
  const Exported text = export_rows(Format::xml);
  const std::string bad_value = edited(text, "<n>10000<", "<n>40000<").document;
  expect_refusal(bad_value, AllOf(HasSubstr("line 10001"), HasSubstr("row 10000, column \"n\""),
                                  HasSubstr("does not fit SMALLINT")));
  expect_refusal(converted(bad_value, {Format::binxml}),
                 AllOf(HasSubstr("byte offset"), HasSubstr("row 10000")));
  expect_refusal(edited(text, "<n>10000</n>", "<m>1</m>").document,
                 AllOf(HasSubstr("line 10001"), HasSubstr("the element \"m\"")));
  expect_refusal(text.document.substr(0, text.document.size() - 5), HasSubstr("line 10002"));
  for (const Format format : {Format::binxml, Format::nbfx}) {
    const std::string whole = export_rows(format).document;
    expect_refusal(whole.substr(0, whole.size() - 1),
                   AllOf(HasSubstr("byte offset"), HasSubstr("cut short")));
  }
}

TEST_P(FailedImport, ChangesNothingAtASignal) {
  ASSERT_EQ(::mkfifo(dir.path("pipe").c_str(), S_IRUSR | S_IWUSR), 0);
  const std::string document = export_rows(Format::xml).document;
  const std::string files = output_of({"ls", "-A", dir.path("target")});
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    Process import(replace_from(dir.path("pipe")));
    // Once the pipe has taken this, nearly all of it has been loaded.
    std::ofstream pipe(dir.path("pipe"));
    pipe << document.substr(0, document.size() - 100) << std::flush;
    import.signal(signal);
    EXPECT_EQ(import.wait().status, 128 + signal);
    // SIGKILL leaves SQLite's journal, which the next program to open the database plays back.
    EXPECT_TRUE(signal == SIGKILL || output_of({"ls", "-A", dir.path("target")}) == files) << signal;
    EXPECT_EQ(state(), before);
  }
}

TEST_P(FailedImport, ChangesNothingWhenTheTargetGivesOut) {
  const std::string document = dir.write("document", export_rows(Format::xml).document);
  if (server) {
    // The server ends the session in the middle of the rows.
    server->sql(R"(ALTER TABLE t ADD n smallint;
        CREATE FUNCTION quit() RETURNS trigger LANGUAGE plpgsql AS
          'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NEW; END';
        CREATE TRIGGER quit BEFORE INSERT ON t FOR EACH ROW WHEN (NEW.n = 5000) EXECUTE FUNCTION quit();)");
    before = state();
  }
  Arguments command = replace_from(document);
  if (server) std::ranges::replace(command, std::string("--if-exists=replace"), "--if-exists=append");
  const std::string files = output_of({"ls", "-A", dir.path("target")});
  const Outcome outcome = run(words("prlimit --fsize=1000000") + command);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr(server ? "connection" : "copy.db"));
  EXPECT_EQ(output_of({"ls", "-A", dir.path("target")}), files);
  EXPECT_EQ(state(), before);
}

INSTANTIATE_TEST_SUITE_P(Into, FailedImport, testing::Values("NewFile", "Sqlite", "PostgreSql"),
                         [](const auto& instance) { return instance.param; });

TEST(FailedScript, EndsInRollback) {
  const TempDir dir;
  const Exported exported =
      export_location(dir.sqlite("s.db", "CREATE TABLE t AS SELECT value FROM generate_series(1, 20000)"));
  const Outcome outcome =
      run_sqlxml({"import", "-", "--xsd", dir.write("s.xsd", exported.xsd), "--into", "-"},
                 edited(exported, ">20000<", ">x<").document);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, AllOf(EndsWith(");\nROLLBACK;\n"), Not(HasSubstr("COMMIT"))));
}

TEST(FailedJob, CannotBeCommitted) {
  const TempDir dir;
  Import job(dir.path("copy.db"), mapping_of(export_sql("CREATE TABLE t (v INT);").xsd));
  StringSource document("<db><PUBLIC/></db>");
  EXPECT_ERROR(job.load(document), "no element for the table \"T\"");
  EXPECT_ERROR(job.commit(), "the import has ended");
  EXPECT_THAT(dir.list(), IsEmpty());
}

}  // namespace
}  // namespace sqlxml::test
