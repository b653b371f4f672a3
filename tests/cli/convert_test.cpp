#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(Convert, TakesAnExportThroughEveryFormat) {
  const TempDir dir;
  const std::string shop = source_path("examples/shop.sql");
  const std::string text = output_of(sqlxml_with({"export", shop, "--xsd", dir.path("s.xsd")}));
  output_of(sqlxml_with({"export", shop, "--dictionary", "nbfs", "-o", dir.path("s.nbfx")}));
  output_of(
      sqlxml_with({"validate", dir.path("s.nbfx"), "--dictionary", "nbfs", "--xsd", dir.path("s.xsd")}));
  output_of(sqlxml_with({"convert", dir.path("s.nbfx"), "--dictionary", "nbfs", "--binxml-text", "utf8", "-o",
                         dir.path("s.binxml")}));
  EXPECT_EQ(output_of(sqlxml_with({"convert", dir.path("s.binxml")})) + "\n", text);
  EXPECT_THAT(output_of(sqlxml_with({"inspect", dir.path("s.binxml")})), HasSubstr("SQL-VARCHAR"));
}

TEST(Convert, KeepsASessionAcrossFiles) {
  const TempDir dir;
  const Arguments texts{dir.write("1.xml", "<a/>"), dir.write("2.xml", "<?xml version='1.0'?><a><b/></a>")};
  EXPECT_EQ(output_of(sqlxml_with(words("convert --session --to nbfx") + texts)),
            from_hex("020161 420101  020162 420142030101"));
  const Arguments messages{dir.write("1.bin", from_hex("020161 420101")),
                           dir.write("2.bin", from_hex("020162 420142030101"))};
  EXPECT_EQ(output_of(sqlxml_with(words("convert --session") + messages)), "<a/>\n<a><b/></a>");

  const Outcome second_alone = run_sqlxml({"convert", "--session", messages[1]});
  EXPECT_EQ(second_alone.status, 0);
  EXPECT_THAT(second_alone.err, HasSubstr("reads str3"));
}

TEST(Convert, ReportsBadUsageAndBadInput) {
  EXPECT_EQ(run_sqlxml({"convert"}).status, 2);
  EXPECT_EQ(run_sqlxml(words("convert - --max-depth many"), "<a/>").status, 2);
  EXPECT_THAT(run_sqlxml(words("convert - --max-depth 1"), "<a><b/></a>").err,
              HasSubstr("limit of 1 levels"));
  EXPECT_THAT(run_sqlxml(words("convert - --dictionary missing.tsv"), "<a/>").err, HasSubstr("missing.tsv"));

  const Outcome cut = run_sqlxml(words("inspect -"), "0x4001619905");
  EXPECT_EQ(cut.status, 1);
  EXPECT_THAT(cut.out, HasSubstr("ShortElement a"));
  EXPECT_THAT(cut.err, HasSubstr("byte offset 3"));
}

}  // namespace
}  // namespace sqlxml::test
