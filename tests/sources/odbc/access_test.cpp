// Access files through the driver of MDB Tools.

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "tests/sources/odbc/access_file.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

std::string access_location(const std::string& path) { return "odbc:Driver=MDBTools;DBQ=" + path; }

TEST(AccessDriver, HasExactTypesAndValues) {
  const std::vector<AccessColumn> columns{
      {"flag", AccessType::boolean},    {"tiny", AccessType::byte},
      {"small", AccessType::integer},   {"whole", AccessType::long_integer},
      {"price", AccessType::money},     {"exact", AccessType::numeric, 2},
      {"single", AccessType::single},   {"twice", AccessType::double_precision},
      {"moment", AccessType::datetime}, {"größe", AccessType::text},
      {"notes", AccessType::memo},      {"photo", AccessType::ole},
      {"id", AccessType::guid}};
  const std::string notes(9000, 'n');
  const std::string photo = std::string(9000, '\0') + "end";
  const AccessRow row{"",
                      "\xFF",
                      access_number<std::int16_t>(-32768),
                      access_number<std::int32_t>(2147483647),
                      access_number<std::int64_t>(-12345678),
                      from_hex("80 00000000 00000000 00000000 39300000"),
                      access_number(1.2345678F),
                      access_number(0.1 + 0.2),
                      access_number(36526.75),
                      "é€",
                      notes,
                      photo,
                      from_hex("33221100 5544 7766 8899aabbccddeeff")};
  const TempDir dir;
  const std::string path =
      dir.write("größe.mdb", access_file("Umsätze", columns, {row, AccessRow(columns.size())}));
  // MDB Tools' own program shows that the file holds what it was meant to.
  ASSERT_THAT(output_of(Arguments{"env", "LC_ALL=C.UTF-8", "mdb-export", "-T", "%FT%T", "-b", "strip", path,
                                  "Umsätze"}),
              AllOf(HasSubstr("1,255,-32768,2147483647,-1234.5678,-123.45,1.2345678,0.3"),
                    HasSubstr(R"("2000-01-01T18:00:00","é€")")));

  const Exported all = export_location(access_location(path), {.mapping = {.binary = BinaryEncoding::hex}});
  EXPECT_TRUE(is_valid_everywhere(all.document, all.xsd));
  const std::vector<std::pair<std::string, std::string>> summaries{
      {"flag", "BOOLEAN: true|false"},
      {"tiny", "TINYINT_UNSIGNED: 255"},
      {"small", "SMALLINT: -32768"},
      {"whole", "INTEGER: 2147483647"},
      {"price", "DECIMAL_19_4: -1234.5678"},
      {"exact", "NUMERIC: -123.45"},
      {"single", "REAL: 1.2345678"},
      {"twice", "DOUBLE: 0.30000000000000004"},
      {"moment", "TIMESTAMP_0: 2000-01-01T18:00:00"},
      {"größe", "VARCHAR_255: é€"},
      {"notes", "CLOB: " + notes},
      {"photo", "BLOB: " + to_hex(photo)},
      {"id", "UUID: 00112233-4455-6677-8899-aabbccddeeff"},
  };
  for (const auto& [element, summary] : summaries) EXPECT_EQ(column_summary(all, element), summary);
  EXPECT_EQ(on_one_line(
                export_query(access_location(path), R"(SELECT tiny FROM "Umsätze" WHERE flag = 1)").document),
            "<table><row><tiny>255</tiny></row></table>");
}

TEST(AccessDriver, SaysWhatTheDriverLacks) {
  const TempDir dir;
  const std::string source = access_location(dir.write(
      "a.mdb", access_file("t",
                           {{"raw", AccessType::binary},
                            {"files", AccessType::complex},
                            {"born", AccessType::datetime},
                            {"name", AccessType::text}},
                           {{from_hex("610062"), access_number<std::int32_t>(7), access_number(-400.0), ""},
                            AccessRow(4)})));
  const Exported exported =
      export_location(source, {.mapping = {.keys = true, .invalid_values = InvalidValues::null}});
  EXPECT_EQ(on_one_line(exported.document),
            "<Access><main><t><row><files>7</files></row><row/></t></main></Access>");
  EXPECT_THAT(exported.warnings,
              ElementsAre(HasSubstr(R"("Report": the driver of MDB Tools cannot run a saved query)"),
                          HasSubstr(R"("Entrepôt": the driver of MDB Tools cannot follow a link)"),
                          HasSubstr(R"("Server": the driver of MDB Tools cannot follow a link)"),
                          HasSubstr(R"("raw": the driver of MDB Tools cannot read the type BINARY)"),
                          HasSubstr("only the number that refers to them"),
                          HasSubstr("cannot read dates before 1899-12-30"),
                          HasSubstr(R"(a null in "name" may be one)"), HasSubstr("lists no keys"),
                          HasSubstr("became null")));
  EXPECT_THAT(export_query(source, "SELECT name FROM t WHERE name is null").warnings,
              testing::Contains(HasSubstr("wrong rows")));
  EXPECT_ERROR(export_query(source, "SELECT a FROM t JOIN u"), "can only select columns of one table");

  const std::string cut =
      dir.write("b.mdb", access_file("t", {{"notes", AccessType::memo}}, {{std::string(20'000, 'n')}}));
  EXPECT_ERROR(export_location(access_location(cut)),
               R"(row 1, column "notes": the driver of MDB Tools gives only the first)");
  EXPECT_ERROR(export_location(access_location(dir.path("missing.mdb"))), "cannot open the database");
}

TEST(AccessDriver, SaysThatAFileIsDamaged) {
  constexpr std::size_t page_size = 4096;
  const TempDir dir;
  const std::string whole = access_file("t", {{"n", AccessType::byte}}, {{"1"}, {"2"}});
  const std::string without_rows = dir.write("b.mdb", whole.substr(0, whole.size() - page_size));
  EXPECT_THAT(export_location(access_location(without_rows)).warnings,
              testing::Contains(HasSubstr("records a row count of 2, but the driver of MDB Tools gives 0")));
  std::string without_objects = whole;
  without_objects[3 * page_size + 12] = 1;  // The number of rows on the catalog's page.
  EXPECT_THAT(export_location(access_location(dir.write("a.mdb", without_objects))).warnings,
              testing::Contains(HasSubstr("tables may be missing")));
  for (const std::string& damaged : {std::string(), whole.substr(0, page_size)})
    EXPECT_ERROR(export_location(access_location(dir.write("c.mdb", damaged))),
                 "cannot read the file's catalog");
}

}  // namespace
}  // namespace sqlxml::test
