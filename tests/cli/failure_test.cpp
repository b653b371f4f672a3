#include <algorithm>

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// Over a megabyte of good rows, so that output has been flushed by the time a later row fails.
constexpr std::string_view many_rows = R"(
    CREATE TABLE items(v TEXT);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30000)
    INSERT INTO items SELECT 'item number ' || i FROM n;)";

class Failure : public testing::Test {
 protected:
  Failure() {
    dir_.write("out.xml", "old document");
    dir_.write("out.xsd", "old schema");
  }

  std::string database(std::string_view more_sql = {}) const {
    return dir_.sqlite("db", fmt::format("{}{}", many_rows, more_sql));
  }

  Arguments export_command(const std::string& source) const {
    return sqlxml_with({"export", source, "--xsd", dir_.path("out.xsd"), "-o", dir_.path("out.xml")});
  }

  /// Expects one line of error, and the folder as it was.
  void expect_clean_failure(const Arguments& command, int status, const std::string& message) const {
    const std::vector<std::string> before = dir_.list();
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, status);
    EXPECT_THAT(outcome.err, AllOf(StartsWith("sqlxml: error: "), HasSubstr(message)));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1);
    EXPECT_EQ(outcome.out, "");
    EXPECT_EQ(dir_.read("out.xml"), "old document");
    EXPECT_EQ(dir_.read("out.xsd"), "old schema");
    EXPECT_EQ(dir_.list(), before);
  }

  TempDir dir_;
};

TEST_F(Failure, AControlCharacter) {
  expect_clean_failure(
      export_command(database("INSERT INTO items VALUES ('a' || char(11));")), 1,
      R"(table "items", row 30001, column "v": character 2 of the text, U+000B, is not allowed in XML; )"
      "use --invalid-chars escape, or --invalid-chars replace [SQLSTATE 0N002]");
}

TEST_F(Failure, AZeroByte) {
  expect_clean_failure(export_command(database("INSERT INTO items VALUES (CAST(x'610062' AS TEXT));")), 1,
                       "U+0000");
}

TEST_F(Failure, BrokenUtf8) {
  expect_clean_failure(
      export_command(database("INSERT INTO items VALUES (CAST(x'61C3' AS TEXT));")), 1,
      R"(row 30001, column "v": byte 2 of the text, 0xC3, is not valid UTF-8; use --invalid-chars replace)");
}

TEST_F(Failure, AMissingDatabase) {
  expect_clean_failure(export_command(dir_.path("missing")), 1,
                       "missing: cannot open: No such file or directory");
  expect_clean_failure(export_command(dir_.path()), 1, "Is a directory");
}

TEST_F(Failure, ACorruptDatabase) {
  std::string bytes = read_file(database());
  expect_clean_failure(export_command(dir_.write("cut", bytes.substr(0, bytes.size() / 2))), 1, "malformed");
  expect_clean_failure(export_command(dir_.write("header", bytes.substr(0, 16) + std::string(5000, '\x7F'))),
                       1, "not a database");
  bytes.replace(bytes.size() - 8192, 4096, 4096, '\x7F');
  expect_clean_failure(export_command(dir_.write("page", bytes)), 1,
                       R"(table "items": database disk image is malformed)");
  expect_clean_failure(export_command(dir_.path("page")) + Arguments{"--declared-types"}, 1, "malformed");
}

TEST_F(Failure, AnUnknownTable) {
  expect_clean_failure(export_command(database()) + words("--table itmes"), 1,
                       R"(there is no table "itmes"; did you mean "items"?)");
}

TEST_F(Failure, AnOutputThatIsTheInput) {
  const std::string source = database();
  const std::string before = read_file(source);
  std::filesystem::create_symlink("db", dir_.path("link"));
  expect_clean_failure(sqlxml_with({"export", source, "-o", dir_.path("./db")}), 2, "is the input");
  expect_clean_failure(sqlxml_with({"export", source, "--xsd", dir_.path("link")}), 2, "is the input");
  expect_clean_failure(sqlxml_with({"xsd", source, "-o", source + "-wal"}), 2, "is the input");
  expect_clean_failure(sqlxml_with({"convert", dir_.path("out.xml"), "-o", dir_.path("out.xml")}), 2,
                       "is the input");
  expect_clean_failure(sqlxml_with({"export", source, "-o", dir_.path("new"), "--xsd", dir_.path("new")}), 2,
                       "different paths");
  const std::string dictionary = dir_.write("words.tsv", "2\tword\n");
  for (const Arguments& job : {Arguments{"export", source}, Arguments{"convert", dir_.path("out.xml")}})
    expect_clean_failure(sqlxml_with(job + Arguments{"--dictionary", dictionary, "-o", dictionary}), 2,
                         "is the input");
  EXPECT_TRUE(read_file(source) == before);
}

TEST_F(Failure, StandardOutputNeverEndsWellFormed) {
  const std::string source = database("INSERT INTO items VALUES (char(1));");
  for (const char* options : {"", "--forest", "--format binxml", "--forest --format binxml"}) {
    const Outcome outcome = run_sqlxml(Arguments{"export", source, "--table", "items"} + words(options));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, Not(IsEmpty()));
    if (outcome.out.starts_with('<')) {
      EXPECT_NE(run({"xmllint", "--noout", "-"}, "<all>" + outcome.out + "</all>").status, 0) << options;
    } else {
      EXPECT_NE(run_dotnet("binxml", outcome.out).status, 0) << options;
    }
    EXPECT_EQ(run_sqlxml({"convert", "-"}, outcome.out).status, 1) << options;
  }
}

}  // namespace
}  // namespace sqlxml::test
