#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(SqlType, SpellsWhatItParses) {
  for (const char* sql :
       {"CHAR(3) CHARACTER SET LATIN1 COLLATE \"de-DE\"", "VARCHAR", "CLOB(10)", "BINARY(4)", "BLOB",
        "NUMERIC", "DECIMAL(5,-2)", "BIGINT UNSIGNED", "FLOAT(10)", "DOUBLE PRECISION",
        "TIME(3) WITH TIME ZONE", "INTERVAL DAY(3) TO SECOND(2)", "INTERVAL SECOND(4,1)", "UUID", "json",
        "VARBIT(9)", "ENUM('it''s', '')", R"(ROW("a ""b" XML, c DATE ARRAY) MULTISET ARRAY[3])"}) {
    EXPECT_EQ(to_sql(SqlType::parse(sql)), sql);
  }
}

TEST(SqlType, KnowsTheSynonymsAndDefaultsOfTheStandard) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"character", "CHAR(1)"},
      {"national character varying ( 5 characters )", "VARCHAR(5)"},
      {"char large object(2k)", "CLOB(2048)"},
      {"binary large object(4 G)", "BLOB(4294967296)"},
      {"dec(7)", "DECIMAL(7,0)"},
      {"int", "INTEGER"},
      {"time without time zone", "TIME(0)"},
      {"timestamp", "TIMESTAMP(6)"},
      {"interval hour to second", "INTERVAL HOUR(2) TO SECOND(6)"},
  };
  for (const auto& [spelling, meaning] : cases) EXPECT_EQ(to_sql(SqlType::parse(spelling)), meaning);
}

TEST(SqlType, RefusesWhatIsNoType) {
  EXPECT_ERROR(SqlType::parse("VARCHAR(x)"), "expected a number at character 9");
  EXPECT_ERROR(SqlType::parse("INTEGER; DROP"), "expected its end at character 8");
  EXPECT_ERROR(SqlType::parse("ENUM('a"), "at character 8");
  EXPECT_ERROR(SqlType::parse("TIME(13)"), "from 0 to 12");
  EXPECT_ERROR(SqlType::parse("NUMERIC(0)"), "precision must be from 1");
  EXPECT_ERROR(SqlType::parse("INTERVAL YEAR TO DAY"), "within YEAR TO MONTH or DAY TO SECOND");
  EXPECT_ERROR(SqlType::parse("ROW(a INT, a INT)"), "two fields");
  std::string deep;
  for (int i = 0; i < 1000; ++i) deep += "ROW(a ";
  EXPECT_ERROR(SqlType::parse(deep), "at most 64 levels");
}

}  // namespace
}  // namespace sqlxml::test
