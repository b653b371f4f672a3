// Exports of PostgreSQL while other sessions hold locks or change the tables, and behind a pooler.
#include "sqlxml/engine/file_jobs.hpp"
#include "tests/sources/postgresql/fixture.hpp"

namespace sqlxml::test {
namespace {

constexpr const char* partitioned_events = R"(
  CREATE TABLE event (id int) PARTITION BY RANGE (id); CREATE TABLE old PARTITION OF event FOR VALUES FROM (0) TO (10);
  CREATE TABLE recent PARTITION OF event FOR VALUES FROM (10) TO (20); INSERT INTO event VALUES (1), (11);)";

/// A session that runs `sql` in a transaction, and holds its locks until another session has waited for them
/// for a while. It then runs `sql_at_end`, and commits.
class LockHolder {
 public:
  LockHolder(const PostgresServer& server, const std::string& sql, const std::string& sql_at_end = {})
      : psql_(server.psql(), fmt::format(R"(
          BEGIN; {}; SELECT pg_advisory_xact_lock(1);
          DO 'BEGIN WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted) LOOP PERFORM pg_sleep(0.02); END LOOP; END';
          SELECT pg_sleep(0.5); {}; COMMIT;)",
                                         sql, sql_at_end)) {
    wait_until(
        [&] { return server.sql("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'") == "1"; });
  }

  int wait() { return psql_.wait().status; }

 private:
  Process psql_;
};

TEST_F(Postgres, WaitsForALockWhateverTheTimeouts) {
  server_.sql(R"(
    CREATE ROLE ann LOGIN SUPERUSER; ALTER ROLE ann SET lock_timeout = 50; ALTER ROLE ann SET statement_timeout = 200;
    CREATE TABLE gate AS SELECT 9 AS n;)");
  for (const std::string& location : both_locations("ann")) {
    LockHolder holder(server_, "LOCK gate");
    EXPECT_EQ(tables_of(export_location(location).document), "<gate><n>9</n></gate>");
    EXPECT_EQ(holder.wait(), 0);
  }
  const TempDir dir;
  LockHolder holder(server_, "LOCK gate");
  import_files({{dir.write("gate.xml", "<gate><row><n>1</n></row></gate>")}}, server_.url("postgres", "ann"),
               {.if_exists = IfExists::append});
  EXPECT_EQ(server_.sql("SELECT sum(n) FROM gate"), "10");
}

TEST_F(Postgres, DoesNotWaitForATableThatIsNotExported) {
  server_.sql("CREATE TABLE busy (n int); CREATE TABLE free AS SELECT 1 AS n");
  const LockHolder holder(server_, "LOCK busy", "UPDATE free SET n = 2");
  EXPECT_EQ(tables({{.tables = {"free"}}}), "<free><n>1</n></free>");
  EXPECT_EQ(server_.sql("TABLE free"), "1");
}

TEST_F(Postgres, RefusesATableThatWasEmptiedWhileItWaited) {
  server_.sql("CREATE TABLE t AS SELECT 1 AS n");
  for (const char* change :
       {"TRUNCATE t; INSERT INTO t VALUES (2)", "ALTER TABLE t ALTER n TYPE int USING n + 1",
        "ALTER TABLE t RENAME TO u; CREATE TABLE t AS TABLE u", "DROP TABLE t; CREATE TABLE t AS TABLE u",
        "ALTER TABLE t ADD m int; UPDATE t SET m = n; ALTER TABLE t DROP n; ALTER TABLE t RENAME m TO n",
        "ALTER TABLE t RENAME n TO old; ALTER TABLE t ADD n int"}) {
    LockHolder holder(server_, "LOCK t", change);
    EXPECT_ERROR(tables({{.tables = {"t"}}}), "after the export's snapshot was taken") << change;
    EXPECT_EQ(holder.wait(), 0);
  }
  server_.sql("CREATE VIEW v AS TABLE t");
  const LockHolder holder(server_, "LOCK t", "TRUNCATE t; INSERT INTO t VALUES (2)");
  EXPECT_ERROR(tables({{.tables = {"v"}}}), R"(table "t": it was truncated)");
}

TEST_F(Postgres, ExportsAPartitionThatIsBeingDetached) {
  server_.sql(partitioned_events);
  LockHolder reader(server_, "TABLE event");
  // The timeout ends the wait for the reader, and leaves the detaching half done.
  run(server_.psql(), "SET lock_timeout = 200; ALTER TABLE event DETACH PARTITION recent CONCURRENTLY");
  EXPECT_EQ(reader.wait(), 0);
  ASSERT_EQ(server_.sql("SELECT count(*) FROM pg_inherits WHERE inhdetachpending"), "1");
  for (const std::string& location : both_locations())
    EXPECT_EQ(tables_of(export_location(location).document),
              "<event><id>1</id></event><recent><id>11</id></recent>");
}

TEST_F(Postgres, RefusesPartitionsThatChangeAfterTheSnapshot) {
  server_.sql(partitioned_events);
  LockHolder holder(server_, "ALTER TABLE event DETACH PARTITION recent");
  EXPECT_ERROR(tables(), "a partition was attached or detached");
  EXPECT_EQ(holder.wait(), 0);

  const auto export_after = [&](const std::string& change) {
    const std::unique_ptr<Source> source = open_source(server_.url());
    const Export job(*source);
    server_.sql(change);
    StringSink document;
    job.write_document(document);
    return tables_of(document.str());
  };
  EXPECT_EQ(export_after("CREATE TABLE next (id int); INSERT INTO next VALUES (21);"
                         "ALTER TABLE event ATTACH PARTITION next FOR VALUES FROM (20) TO (30)"),
            "<event><id>1</id></event><recent><id>11</id></recent>");
}

TEST_F(Postgres, TakesNoMoreConnectionsThanAPoolerHas) {
  server_.sql("CREATE TABLE t AS SELECT generate_series(1, 100000) AS n");
  const TempDir& dir = server_.dir();
  const std::string settings = dir.write("pooler.ini", fmt::format(R"([databases]
postgres = host={0} port=5432 user=owner
[pgbouncer]
unix_socket_dir = {0}
listen_port = 6432
auth_type = any
pool_mode = transaction
default_pool_size = 2
query_wait_timeout = 0
)",
                                                                   dir.path()));
  const Process pooler(as_postgres_owner() + Arguments{"/usr/sbin/pgbouncer", settings});
  const std::string url = fmt::format("postgresql://owner@/postgres?host={}&port=6432", dir.path());
  wait_until([&] { return run({"psql", "-X", url, "-c", "SELECT"}).status == 0; });

  // With query_wait_timeout off, a third connection would wait for ever.
  EXPECT_TRUE(export_location(url, {.jobs = 4}).document ==
              export_location(server_.url(), {.jobs = 1}).document);
  EXPECT_EQ(output_of({"psql", "-XAt", url, "-c", "SHOW search_path"}), "\"$user\", public\n");
}

}  // namespace
}  // namespace sqlxml::test
