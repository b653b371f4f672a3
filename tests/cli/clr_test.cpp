#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

constexpr std::string_view stored_point = "E6100000010C0000000000000040000000000000F03F";

std::string clr_output(const std::string& arguments, std::string_view input) {
  return output_of(sqlxml_with(words("clr " + arguments)), input);
}

TEST(ClrCommand, PrintsOneLineForEachValue) {
  EXPECT_EQ(clr_output("decode hierarchyid 0x5ac0 58 0x", ""), "/1/1/\n/1/\n/\n");
  EXPECT_EQ(clr_output("encode hierarchyid", "/1/1/\r\n/\r\n/2/\r\n"), "5AC0\n\n68\n");
  EXPECT_EQ(clr_output("decode geography", fmt::format("0x{}\nFFFFFFFF\n", stored_point)),
            "POINT (1 2)\nNULL\n");
  EXPECT_EQ(clr_output("decode geometry", stored_point), "POINT (2 1)\n");
  EXPECT_EQ(clr_output("encode geography", "POINT (1 2)\nNULL"), fmt::format("{}\nFFFFFFFF\n", stored_point));

  const Arguments udt{"udt", "--layout", "x short, at (on SqlBoolean)"};
  EXPECT_EQ(run_sqlxml(words("clr decode") + udt, "7FFF02").out, "x=-1, at=(on=true)\n");
  EXPECT_EQ(run_sqlxml(words("clr encode") + udt + Arguments{"--", "-1, (true)"}).out, "7FFF02\n");
}

TEST(ClrCommand, HasOptionsForShapes) {
  const std::string wkb = "0101000000000000000000F03F0000000000000040\n";
  EXPECT_EQ(clr_output("decode geography --wkb", stored_point), wkb);
  EXPECT_EQ(clr_output("encode geography --wkb", wkb), fmt::format("{}\n", stored_point));
  EXPECT_EQ(clr_output("decode geography --show-srid", stored_point), "SRID=4326;POINT (1 2)\n");
  EXPECT_THAT(clr_output("encode geometry --srid 7", "POINT (1 2)"), StartsWith("07000000010C"));
  EXPECT_THAT(clr_output("encode geometry --srid 7", "SRID=8;POINT (1 2)"), StartsWith("08000000010C"));
  EXPECT_THAT(clr_output("encode geography --valid no --larger-than-hemisphere yes", "POINT (1 2)"),
              StartsWith("E61000000228"));
  EXPECT_EQ(clr_output("decode geometry --wkt iso", clr_output("encode geometry", "POINT (1 2 NULL 4)")),
            "POINT M (1 2 4)\n");
}

TEST(ClrCommand, GoesOnAfterABadValue) {
  const Outcome outcome =
      run_sqlxml(words("clr decode geography --srid 4326"),
                 fmt::format("E610000003\nE6x0\nE61\nE7{}\n{}\n", stored_point.substr(2), stored_point));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "\n\n\n\nPOINT (1 2)\n");
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("line 1, byte offset 4: the version is 3"),
                                 HasSubstr("line 2, byte offset 1: 'x' is not a hex digit"),
                                 HasSubstr("line 3, byte offset 1: the hex text breaks off"),
                                 HasSubstr("line 4, byte offset 0: the SRID is 4327, not 4326")));
  EXPECT_THAT(run_sqlxml(words("clr encode geometry"), "SRID=1;POINT (1)").err,
              HasSubstr("line 1, column 16"));
}

TEST(ClrCommand, RefusesOptionsThatDoNotApply) {
  for (const auto& [arguments, error] : std::vector<std::pair<std::string, std::string>>{
           {"decode udt", "udt needs --layout"},
           {"decode udt --layout x", "--layout: column 2: expected a type"},
           {"decode hierarchyid --wkb", "--wkb is only for geometry and geography"},
           {"decode geometry --valid no", "--valid is only for encoding"},
           {"encode geometry --larger-than-hemisphere no", "only for encoding geography"},
           {"encode geometry --srid x", "--srid takes a number"},
           {"encode geography --srid 0", "--srid: a geography's SRID is"}}) {
    const Outcome outcome = run_sqlxml(words("clr " + arguments));
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(error));
  }
}

}  // namespace
}  // namespace sqlxml::test
