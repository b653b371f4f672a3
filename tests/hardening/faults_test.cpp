// Each command that writes, under each fault. Those of a database that is loaded are in tests/import.
#include <csignal>

#include "tests/support/servers.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// Has rows of more than any buffer in the files db, db.sql and db.xml, and old outputs in the folder out.
class Faults : public testing::Test {
 protected:
  Faults() {
    dir_.sqlite("db",
                "CREATE TABLE t AS SELECT hex(randomblob(50)) || value AS v FROM generate_series(1, 20000)");
    output_of(shell(
        R"(mkdir out tmp; echo old >out/doc; echo old >out/doc.gz; echo old >out/doc.zst; echo old >out/xsd
                       sqlite3 db .dump >db.sql; sqlxml export db --xsd db.xsd -o db.xml
                       sqlxml convert db.xml -o db.nbfx; mkfifo pipe)"));
  }

  Arguments shell(const std::string& script) const {
    return shell_in(dir_, "export TMPDIR=$PWD/tmp; " + script);
  }

  void expect_old_outputs() const { EXPECT_EQ(output_of(shell("cat out/*")), "old\nold\nold\nold\n"); }

  void expect_no_trace() const {
    expect_old_outputs();
    EXPECT_EQ(output_of(shell("ls -A out tmp")), "out:\ndoc\ndoc.gz\ndoc.zst\nxsd\n\ntmp:\n");
  }

  void expect_failure(const std::string& script, const std::string& message) const {
    SCOPED_TRACE(script);
    const Outcome outcome = run(shell(script));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(StartsWith("sqlxml: error: "), HasSubstr(message)));
    expect_no_trace();
  }

  /// Sends each signal once the command has a file open whose path starts with `busy_with`.
  void interrupt(const std::string& script, const std::string& busy_with) const {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGKILL}) {
      SCOPED_TRACE(fmt::format("{}, signal {}", script, signal));
      Process command(shell(script));
      wait_until([&] { return command.has_open(dir_.path(busy_with)); });
      command.signal(signal);
      const Outcome outcome = command.wait();
      EXPECT_EQ(outcome.status, 128 + signal);
      EXPECT_EQ(outcome.err, "");
      signal == SIGKILL ? expect_old_outputs() : expect_no_trace();
    }
  }

  static constexpr std::array printing_commands{"sqlxml export db --xsd out/xsd",
                                                "sqlxml export db.sql --format binxml --xsd out/xsd",
                                                "sqlxml export db --xsd - -o out/doc",
                                                "sqlxml xsd db",
                                                "sqlxml convert db.xml --to nbfx",
                                                "sqlxml import db.xml --xsd db.xsd --into -",
                                                "sqlxml inspect db.nbfx",
                                                "sqlxml name escape 'a b'",
                                                "sqlxml clr decode hierarchyid 58",
                                                "sqlxml --manual"};

  TempDir dir_;
};

TEST_F(Faults, AFileThatCannotGrow) {
  for (const std::string command :
       {"export db --xsd out/xsd -o out/doc", "export db --xsd out/xsd -o out/doc.gz",
        "export db --xsd out/xsd --format binxml -o out/doc.zst", "convert db.xml --to nbfx -o out/doc",
        "export - -o out/doc <db"}) {
    expect_failure("prlimit --fsize=100000 sqlxml " + command, "cannot write: File too large");
  }
  expect_failure("prlimit --fsize=200 sqlxml xsd db -o out/xsd", "out/xsd: cannot write: File too large");
}

TEST_F(Faults, AFullDevice) {
  for (const std::string command : printing_commands)
    expect_failure(command + " >/dev/full", "standard output: cannot write: No space left on device");
  expect_failure("sqlxml export db --xsd out/xsd -o /dev/full", "/dev/full: cannot write: No space left");
  expect_failure("sqlxml export db --xsd /dev/full -o out/doc", "/dev/full: cannot write: No space left");
}

TEST_F(Faults, AClosedPipe) {
  // The pipe's only reader is closed before the command starts.
  const std::string closed_pipe = "exec 3<>pipe 4>pipe 3<&-; ";
  for (const std::string command : printing_commands) {
    const Outcome outcome = run(shell(fmt::format("{} exec {} >&4", closed_pipe, command)));
    EXPECT_EQ(outcome.status, 128 + SIGPIPE) << command;
    EXPECT_EQ(outcome.err, "") << command;
    expect_no_trace();
    expect_failure(fmt::format("{} trap '' PIPE; {} >&4", closed_pipe, command), "cannot write: Broken pipe");
  }
  const Outcome outcome = run(shell("sqlxml export db --xsd out/xsd | head -1"));
  EXPECT_EQ(outcome.out + outcome.err, "<db>\n");
  expect_no_trace();
}

TEST_F(Faults, ASignal) {
  const std::string endless =
      " --query 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i FROM n'";
  interrupt("exec sqlxml xsd db -o out/xsd" + endless, "out/");
  interrupt("exec sqlxml export db --declared-types --xsd out/xsd -o out/doc.zst" + endless, "out/");
  // These wait for the rest of their input.
  interrupt("exec 3<>pipe; head -c 50000 db.xml >&3; exec sqlxml convert pipe -o out/doc", "out/");
  interrupt("exec 3<>pipe; head -c 50000 db >&3; exec sqlxml export - -o out/doc <&3", "tmp/");
}

TEST_F(Faults, ASignalThatAlsoEndsTheInput) {
  // What has come is a whole document, so only the signal says that more was meant to.
  const std::string script = R"(set +e; for i in {1..40}; do
      sqlxml convert pipe -o out/doc & exec 3>pipe; echo '<a/>' >&3
      kill $!; exec 3>&-; kill $! 2>/dev/null; wait $!; echo $?; done | sort -u)";
  EXPECT_EQ(output_of(shell(script)), fmt::format("{}\n", 128 + SIGTERM));
  expect_no_trace();
}

TEST_F(Faults, AClosedDescriptor) {
  expect_failure("sqlxml export db --xsd out/xsd -o /dev/fd/4 4>&-", "/dev/fd/4: cannot open");
  expect_failure("sqlxml export db --xsd out/xsd >&-", "standard output: cannot open");
}

TEST_F(Faults, ASignalThatNohupTurnedOff) {
  Process command(shell("exec nohup sqlxml convert pipe -o out/doc"));
  wait_until([&] { return command.has_open(dir_.path("out/")); });
  command.signal(SIGHUP);
  output_of(shell("echo '<new/>' >pipe"));
  EXPECT_EQ(command.wait().status, 0);
  EXPECT_EQ(dir_.read("out/doc"), "<new/>\n");
}

TEST_F(Faults, ADatabaseThatGoesAway) {
  PostgresServer server;
  server.sql(
      "CREATE VIEW slow AS SELECT generate_series(1, 100000) AS n UNION ALL SELECT 0 FROM pg_sleep(600)");
  Process exporting(shell(fmt::format("sqlxml export '{}' --xsd out/xsd -o out/doc", server.url())));
  wait_until([&] {
    return server.sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == "1";
  });
  server.stop();
  const Outcome outcome = exporting.wait();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("sqlxml: error: table \"slow\""), HasSubstr("connection")));
  expect_no_trace();
  expect_failure(fmt::format("sqlxml xsd '{}' -o out/xsd", server.url()), "connection");
}

}  // namespace
}  // namespace sqlxml::test
