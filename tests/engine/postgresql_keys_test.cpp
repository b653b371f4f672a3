// Keys that hold in a live PostgreSQL, and not in XML Schema.
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

TEST(KeyCheckOnPostgresql, LeavesOutOnlyTheKeysThatTheDocumentBreaks) {
  const PostgresServer server;
  server.sql(R"(
      CREATE TABLE slot (at timetz PRIMARY KEY, n int UNIQUE); INSERT INTO slot VALUES ('12:00+00', 1), ('13:00+01', 2);
      CREATE TABLE p (f float8 UNIQUE, b bpchar UNIQUE, n numeric UNIQUE); INSERT INTO p VALUES (0, 'a ', 1.0);
      CREATE TABLE c (f float8 REFERENCES p (f), b bpchar REFERENCES p (b), n numeric REFERENCES p (n));
      INSERT INTO c VALUES ('-0', 'a', 1.000);)");
  const Exported exported = export_location(server.url(), {.mapping = {.keys = true}});
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  EXPECT_THAT(exported.warnings, testing::UnorderedElementsAre(HasSubstr("primary key (at) is left out"),
                                                               HasSubstr("foreign key (f) is left out"),
                                                               HasSubstr("foreign key (b) is left out")));
  EXPECT_EQ(xpath(exported.document, "count(//slot/row)"), "2");
}

}  // namespace
}  // namespace sqlxml::test
