// Exports of databases whose state is partly in a journal or a write-ahead log.
#include <unistd.h>

#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

class SqliteLogs : public testing::Test {
 protected:
  /// Copies a database and its log into the folder "disk" after `sql`, as if the writer had crashed there.
  std::string crash_after(const std::string& sql, const std::string& log) {
    output_of(shell_in(dir_, "mkdir disk; sqlite3 -bail live"),
              sql + "\n.shell cp live disk/db\n.shell cp live" + log + " disk/db" + log + "\n");
    return dir_.path("disk/db");
  }

  std::string crash_with_rows_in_the_log() {
    return crash_after(
        "PRAGMA journal_mode = WAL; CREATE TABLE t (note TEXT); INSERT INTO t VALUES ('kept');", "-wal");
  }

  std::string in_shell(const std::string& script) { return output_of(shell_in(dir_, script)); }

  /// Root may write anywhere, so it runs the export as a user who owns none of the files.
  std::string export_without_privileges() {
    const std::string as_other =
        ::geteuid() == 0 ? "setpriv --reuid nobody --regid nogroup --clear-groups" : "";
    return in_shell("chmod 755 .; cp \"$2\" .; TMPDIR=/tmp " + as_other + " ./sqlxml export disk/db");
  }

  TempDir dir_;
};

TEST_F(SqliteLogs, AHotJournalIsPlayedBackOnACopy) {
  const std::string path = crash_after(
      "CREATE TABLE t (note TEXT); INSERT INTO t VALUES ('kept'); PRAGMA cache_size = 1; "
      "BEGIN; UPDATE t SET note = 'lost'; "
      "INSERT INTO t SELECT hex(zeroblob(250)) FROM generate_series(1, 2000);",
      "-journal");
  const std::string before = in_shell("cksum disk/*");
  EXPECT_EQ(on_one_line(in_shell("mkdir tmp; TMPDIR=tmp sqlxml export disk/db; rmdir tmp")),
            "<db><main><t><row><note>kept</note></row></t></main></db>");
  EXPECT_EQ(in_shell("cksum disk/*"), before);
  EXPECT_THAT(run({"sqlite3", "-readonly", path, "SELECT * FROM t"}).err, HasSubstr("readonly"));
}

TEST_F(SqliteLogs, StandardInputFromAFileHasTheRowsOfItsLog) {
  crash_with_rows_in_the_log();
  const Outcome redirected = run(shell_in(dir_, "sqlxml export - < disk/db"));
  EXPECT_EQ(on_one_line(redirected.out), "<stdin><main><t><row><note>kept</note></row></t></main></stdin>");
  EXPECT_EQ(redirected.err, "");
}

TEST_F(SqliteLogs, APipeWarnsThatItLacksTheLog) {
  crash_with_rows_in_the_log();
  EXPECT_THAT(run(shell_in(dir_, "cat disk/db | sqlxml export -")).err, HasSubstr("WAL mode"));
  dir_.sqlite("plain", "CREATE TABLE t (v);");
  EXPECT_EQ(run(shell_in(dir_, "cat plain | sqlxml export -")).err, "");
}

TEST_F(SqliteLogs, ALogWithoutItsIndexIsReadInAReadOnlyFolder) {
  crash_with_rows_in_the_log();
  in_shell("chmod 555 disk");
  EXPECT_THAT(export_without_privileges(), HasSubstr("<note>kept</note>"));
  EXPECT_EQ(in_shell("ls disk; chmod 755 disk"), "db\ndb-wal\n");
}

TEST_F(SqliteLogs, ReadingAnotherUsersDatabaseLeavesNoFiles) {
  if (::geteuid() != 0) GTEST_SKIP() << "only root can act as two users";
  crash_with_rows_in_the_log();
  in_shell("chmod 777 disk");
  EXPECT_THAT(export_without_privileges(), HasSubstr("<note>kept</note>"));
  EXPECT_EQ(in_shell("ls disk"), "db\ndb-wal\n");
  dir_.sqlite("disk/db", "INSERT INTO t VALUES ('more');");
  EXPECT_THAT(export_without_privileges(), HasSubstr("<note>more</note>"));
  EXPECT_EQ(in_shell("ls disk"), "db\n");
}

TEST_F(SqliteLogs, AWriteWhileTheFileIsReadWithoutALockFailsTheExport) {
  const std::string path = dir_.sqlite("db", "PRAGMA journal_mode = WAL; CREATE TABLE t (v INT);");
  in_shell("chmod 444 db");
  const auto source = open_source(path);
  EXPECT_THAT(dir_.list(), ElementsAre("db"));
  in_shell("chmod 644 db; sqlite3 db 'INSERT INTO t SELECT value FROM generate_series(1, 5000)'");
  EXPECT_ERROR(export_from(*source), "another program wrote to it");
}

}  // namespace
}  // namespace sqlxml::test
