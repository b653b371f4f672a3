// FreeTDS's driver, against a stand-in for SQL Server.

#include <string>
#include <vector>

#include "sqlxml/engine/file_jobs.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

class SqlServerStandIn {
 public:
  /// `table` is the JSON that the script describes.
  explicit SqlServerStandIn(const std::string& table)
      : process_({"python3", source_path("tests/sources/odbc/sql_server_stand_in.py"), table}) {
    wait_until([&] { return log().ends_with('\n'); });
  }

  std::string odbc() const {
    return fmt::format(
        "odbc:Driver=FreeTDS;Server=127.0.0.1;Port={};TDS_Version=7.4;UID=u;PWD=p;Database=shop",
        std::stoi(log()));
  }

  std::string log() const { return process_.errors_so_far(); }

 private:
  Process process_;
};

TEST(FreeTdsDriver, AnErrorAfterAnyNumberOfRowsFailsTheExport) {
  for (const int count : {0, 1, 3, 1024, 1025}) {
    const std::vector<std::string> rows(static_cast<std::size_t>(count), "[12]");
    const SqlServerStandIn server(
        fmt::format(R"({{"columns": [["share", "int", 4]], "rows": [{}], "failure": "Divide by zero"}})",
                    fmt::join(rows, ",")));
    const TempDir dir;
    EXPECT_ERROR(export_to_files(server.odbc(), {dir.path("out.xml")}, {}), "Divide by zero") << count;
    EXPECT_THAT(dir.list(), IsEmpty());
    EXPECT_ERROR(export_query(server.odbc(), "SELECT 12 / n AS share FROM t"), "Divide by zero") << count;
  }
}

TEST(FreeTdsDriver, ReadsASnapshotWhereTheDatabaseAllowsOne) {
  const SqlServerStandIn with(R"({"columns": [["id", "int", 4]], "rows": [[1], [2]]})");
  EXPECT_EQ(column_summary(export_location(with.odbc()), "id"), "INTEGER: 1|2");
  EXPECT_THAT(with.log(), AllOf(HasSubstr("ISOLATION LEVEL SNAPSHOT\nNEW TRANSACTION"),
                                Not(HasSubstr("SERIALIZABLE")), HasSubstr("SET TEXTSIZE 2147483647")));

  const SqlServerStandIn without(R"({"columns": [["id", "int", 4]], "rows": [], "snapshots": false})");
  export_location(without.odbc());
  EXPECT_THAT(without.log(),
              AllOf(HasSubstr("ISOLATION LEVEL SERIALIZABLE"), Not(HasSubstr("LEVEL SNAPSHOT"))));
}

TEST(FreeTdsDriver, ChangesNoCharacter) {
  const SqlServerStandIn server(
      R"({"columns": [["code", "nchar", 4], ["odd", "varchar", 5], ["name", "varchar", 9]],
                                    "rows": [["📦a ", "a\u0081", "cr\u00C3\u00AApe"]]})");
  const Exported exported = export_location(
      server.odbc(), {.column_types = {{"name", SqlType::parse("VARCHAR(9) CHARACTER SET UTF8")}}});
  EXPECT_EQ(column_summary(exported, "code"), "VARCHAR_4: 📦a ");
  EXPECT_EQ(column_summary(exported, "odd"), "VARCHAR_5: a\u0081");
  EXPECT_EQ(xpath(exported.document, "//name"), "crêpe");
}

}  // namespace
}  // namespace sqlxml::test
