// What only one kind of source has to get right for shapes.
#include <csignal>

#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

using LiveShapes = ShopTest;

TEST_F(LiveShapes, JoinByTheEqualityOfPostgresqlsTypes) {
  const PostgresServer server;
  server.sql(R"(CREATE SCHEMA own; CREATE EXTENSION citext SCHEMA own;
      CREATE TABLE p (a own.citext, b char(3), c numeric, d interval, PRIMARY KEY (a, b, c, d));
      CREATE TABLE c (a own.citext, b char(5), c numeric(4,2), d interval, FOREIGN KEY (a, b, c, d) REFERENCES p);
      INSERT INTO p VALUES ('Ann', 'x', 1.5, '1 day'); INSERT INTO c VALUES ('ANN', 'x', 1.50, '24 hours');)");
  for (const std::string& source : {server.url(), server.odbc()})
    EXPECT_THAT(exported("--nest c --attributes", "'" + source + "'"),
                AllOf(HasSubstr("<c/>"), HasSubstr(R"(><c a="ANN")")));
}

TEST_F(LiveShapes, JoinByTheCollationAndTheAffinityOfTheParent) {
  const PostgresServer server;
  server.sql(
      R"(CREATE TABLE p (k text COLLATE "POSIX" PRIMARY KEY); CREATE TABLE c (k text COLLATE "C" REFERENCES p);
      INSERT INTO p VALUES ('a'); INSERT INTO c VALUES ('a');)");
  for (const std::string& source : {server.url(), server.odbc()})
    EXPECT_THAT(exported("--nest c --attributes", "'" + source + "'"), HasSubstr(R"(<row k="a"><c k="a"/>)"));

  dir.sqlite("db", R"(CREATE TABLE p (k TEXT PRIMARY KEY); CREATE TABLE c (k INT REFERENCES p);
      INSERT INTO p VALUES ('01'), ('02'), ('1'); INSERT INTO c VALUES (1), (2);)");
  EXPECT_EQ(rows_of("db", "PRAGMA foreign_key_check"), "c|2|p|0\n");
  EXPECT_THAT(
      exported("--nest c --attributes", "db"),
      HasSubstr(R"(<c><row k="2"/></c><p><row k="01"/><row k="02"/><row k="1"><c k="1"/></row></p>)"));
}

TEST_F(LiveShapes, ReadEachLevelOfPostgresqlOnce) {
  const PostgresServer server;
  server.sql(R"(CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE c (p int REFERENCES p);
      INSERT INTO p SELECT generate_series(1, 50); INSERT INTO c SELECT id FROM p;
      CREATE FUNCTION seen(int) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
        PERFORM set_config('seen.rows', (coalesce(nullif(current_setting('seen.rows', true), ''), '0')::int + 1)::text, true);
        RETURN current_setting('seen.rows')::int <= 100; END $$;)");
  // The condition holds only for the first hundred rows that one connection looks at.
  exported("--nest c --where 'p:seen(id)' --where 'c:seen(p::int)'", "'" + server.url() + "'");
  EXPECT_EQ(xpath(dir.read("out.xml"), "count(//p/row/c)"), "50");
}

TEST_F(LiveShapes, AppendToTablesWithForeignKeysInPostgresql) {
  const PostgresServer server;
  server.sql(
      R"(CREATE TABLE customers (id serial PRIMARY KEY, name text UNIQUE); INSERT INTO customers (name) VALUES ('Old');
                CREATE TABLE orders (id int PRIMARY KEY, customer int REFERENCES customers, added date DEFAULT '2020-02-02');)");
  const std::string shape =
      with_template(R"(<a><o sql:rows="orders" id="{id}"><c sql:rows="customers">{name}</c></o></a>)");
  exported(shape);
  EXPECT_EQ(shell(fmt::format("sqlxml import out.xml {} --into '{}' --if-exists append", shape, server.url()))
                .status,
            0);
  EXPECT_EQ(server.sql("INSERT INTO customers (name) VALUES ('New'); TABLE customers; TABLE orders"),
            "1|Old\n2|Ann\n3|New\n10|2|2020-02-02\n11|2|2020-02-02\n12||2020-02-02");
}

TEST_F(LiveShapes, FilterAndSortAcrossMariaDbsPages) {
  const MariaDbServer server;
  server.sql(
      "CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t SELECT seq, seq % 3 FROM seq_1_to_600");
  const auto ids_by = [&](const std::string& attributes) {
    exported(with_template(fmt::format(R"(<a><t sql:rows="t" {}>{{id}}</t></a>)", attributes)),
             "'" + server.odbc() + "'");
    std::string ids;
    for (const Leaf& leaf : leaves_of(dir.read("out.xml"))) ids += (ids.empty() ? "" : "\n") + *leaf.text;
    return ids;
  };
  EXPECT_EQ(ids_by(R"(sql:where="n = 1 OR n = 2")"), server.sql("SELECT id FROM t WHERE n > 0 ORDER BY id"));
  EXPECT_EQ(ids_by(R"(sql:order="n DESC")"), server.sql("SELECT id FROM t ORDER BY n DESC, id"));
}

TEST_F(LiveShapes, WorkThroughTds) {
  dir.sqlite("db", R"(CREATE TABLE p (k TEXT, n INT); CREATE TABLE c (k TEXT COLLATE NOCASE, n INT);
                      INSERT INTO p VALUES ('a', 1), ('b', 2); INSERT INTO c VALUES ('A', 3), ('b', 4), ('a', 5);)");
  const Process server(shell_in(dir, "SQLXML_PASSWORD=p exec sqlxml serve db --user u --port 0"));
  wait_until([&] { return server.errors_so_far().ends_with('\n'); });
  const std::string port = words(split(server.errors_so_far(), ':').back()).at(0);
  const std::string shape = with_template(
      R"(<a><p sql:rows="p" sql:where="n = 1" k="{k}"><c sql:rows="c" sql:join="k = k" sql:order="n DESC">{n}</c></p></a>)");
  const Outcome outcome =
      shell(fmt::format("SQLXML_PASSWORD=p sqlxml export tds://u@127.0.0.1:{}/db {}", port, shape));
  EXPECT_THAT(on_one_line(outcome.out), HasSubstr(R"(<p k="a"><c>5</c><c>3</c></p></a>)")) << outcome;
}

TEST_F(LiveShapes, SayWhereOnlyAScriptsServerCouldCompareKeys) {
  dir.write("dump.sql", R"(-- MySQL dump 10.13
      SET foreign_key_checks = 0;
      CREATE TABLE p (k VARCHAR(5) PRIMARY KEY); CREATE TABLE c (k VARCHAR(5), FOREIGN KEY (k) REFERENCES p (k));
      INSERT INTO p VALUES ('ann'), ('zoe'); INSERT INTO c VALUES ('ANN'), ('zoë');)");
  EXPECT_THAT(exported("--nest c --attributes", "dump.sql"),
              HasSubstr(R"(<c><row k="zoë"/></c><p><row k="ann"><c k="ANN"/></row>)"));
  EXPECT_THAT(warnings, HasSubstr("so such keys do not join"));
}

}  // namespace
}  // namespace sqlxml::test
