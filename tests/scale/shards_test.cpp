#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

TEST(Shards, OfSqliteHoldEveryRowOnceUnderOneXsd) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", R"(
    CREATE TABLE t (id INTEGER PRIMARY KEY, up INTEGER REFERENCES t, n INT); CREATE VIEW v AS SELECT id FROM t;
    INSERT INTO t SELECT value, -value, iif(value = 7, 'x', 1) FROM generate_series(-500, 500);)");
  Arguments import{"import", "--xsd", dir.path("1.xsd"), "--into", dir.path("copy.db")};
  for (const std::string k : {"1", "2", "3"}) {
    import.push_back(dir.path(k + ".xml"));
    const Outcome outcome = run_sqlxml(
        {"export", path, "--keys", "--shard", k + "/3", "--xsd", dir.path(k + ".xsd"), "-o", import.back()});
    EXPECT_THAT(outcome.err, HasSubstr("its parent may be in another shard"));
    EXPECT_EQ(dir.read(k + ".xsd"), dir.read("1.xsd"));
    EXPECT_TRUE(is_valid_for(Judge::libxml2, dir.read(k + ".xml"), dir.read("1.xsd")));
    EXPECT_NEAR(std::stoi(xpath(dir.read(k + ".xml"), "count(//t/row)")), 333, 1);
  }
  output_of(sqlxml_with(import));
  EXPECT_EQ(
      in_sqlite(dir.path("copy.db"),
                "SELECT count(*), count(DISTINCT id) FROM t; SELECT count(*), count(DISTINCT id) FROM v"),
      "1001|1001\n1001|1001\n");
}

TEST(Shards, AreNumberedFromOne) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", "CREATE TABLE t (n)");
  for (const std::string option : {"--shard=0/2", "--shard=3/2", "--shard=1", "--jobs=0", "--snapshot=1-1"})
    EXPECT_EQ(run_sqlxml({"export", path, option}).status, 2) << option;
}

TEST(Shards, OfTheRecipeHoldOneStateOfPostgresWhileAWriterRuns) {
  const PostgresServer server;
  server.sql(
      R"(CREATE TABLE accounts AS SELECT id, 0 AS balance, md5(id::text) FROM generate_series(1, 40000) id;
                CREATE INDEX ON accounts (id); CREATE DATABASE copy;)");
  // Each commit moves rows to other pages, and keeps the sum of the balances.
  const Process writer(server.psql(), R"(DO $$ BEGIN FOR i IN 1..1000000 LOOP
    UPDATE accounts SET balance = balance + CASE WHEN id < 20000 THEN 1 ELSE -1 END WHERE id IN (i * 97 % 19000 + 1, 40000 - i * 89 % 19000);
    COMMIT; PERFORM pg_sleep(0.001); END LOOP; END $$)");
  const std::string moved = "SELECT sum(abs(balance)) FROM accounts";
  wait_until([&] { return server.sql(moved) != "0"; });

  const TempDir dir;
  output_of({"env", "SQLXML=" + sqlxml_with({}).front(), source_path("examples/export-shards"), server.url(),
             "3", dir.path("out")});
  Arguments import{"import", "--xsd", dir.path("out/schema.xsd"), "--into", server.url("copy")};
  for (const std::string k : {"1", "2", "3"}) {
    import.push_back(dir.path("out/" + k + ".binxml.zst"));
    EXPECT_THAT(output_of(sqlxml_with({"convert", import.back()})), HasSubstr("<row>"));
  }
  output_of(sqlxml_with(import));
  EXPECT_EQ(server.sql("SELECT count(*), count(DISTINCT id), sum(balance) FROM accounts", "copy"),
            "40000|40000|0");
  EXPECT_LT(std::stoi(server.sql(moved, "copy")), std::stoi(server.sql(moved)));
}

}  // namespace
}  // namespace sqlxml::test
