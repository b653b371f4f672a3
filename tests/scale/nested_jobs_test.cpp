#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

using NestedJobs = ShopTest;

/// Enough rows that the levels are in files, are sorted in several runs, and are written by several threads.
TEST_F(NestedJobs, GiveTheSameBytesAndErrors) {
  dir.sqlite(
      "db",
      R"(CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE TABLE c (id INTEGER PRIMARY KEY, p INT REFERENCES p, t TEXT);
      INSERT INTO p SELECT value FROM generate_series(1, 3000);
      INSERT INTO c SELECT value, value * 7919 % 3001, printf('%.900c', 'x') FROM generate_series(1, 20000);)");
  for (const char* format : {"xml", "binxml", "nbfx"}) {
    const auto with_jobs = [&](int jobs) {
      return output_of(shell_in(
          dir, fmt::format("sqlxml export db --nest c --attributes --format {} -j {} | tee doc | md5sum",
                           format, jobs)));
    };
    EXPECT_EQ(with_jobs(1), with_jobs(3)) << format;
  }
  const std::string xml = converted(dir.read("doc"));
  EXPECT_EQ(xpath(xml, "concat(count(//p/row/c[@p = ../@id]), ' ', count(//c/row))") + "\n",
            rows_of("db", "SELECT sum(p > 0) || ' ' || sum(p = 0) FROM c"));
  EXPECT_EQ(xpath(xml, "count(//c[@id > following-sibling::c[1]/@id])"), "0");

  dir.sqlite("db", "UPDATE c SET t = char(11) WHERE id = 777");
  for (const char* jobs : {"1", "3"})
    EXPECT_THAT(shell(fmt::format("sqlxml export db --nest c -o doc -j {}", jobs)).err,
                HasSubstr(R"(table "c", row 777, column "t")"));
}

}  // namespace
}  // namespace sqlxml::test
