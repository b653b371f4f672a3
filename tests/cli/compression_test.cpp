#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

class Compression : public testing::TestWithParam<std::pair<std::string, std::string>> {
 protected:
  std::string program = GetParam().first;
  std::string ending = GetParam().second;
  TempDir dir;
  std::string script = "CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('a');";
  std::string database = dir.sqlite(
      "db.sqlite", script + "INSERT INTO t SELECT hex(value * value) FROM generate_series(1, 30000);");
};

TEST_P(Compression, FollowsTheEndingOfAnOutput) {
  output_of(sqlxml_with(
      {"export", database, "-o", dir.path("t.binxml" + ending), "--xsd", dir.path("t.xsd" + ending)}));
  EXPECT_TRUE(output_of({program, "-dc", dir.path("t.binxml" + ending)}) ==
              output_of(sqlxml_with({"export", database, "--format=binxml"})));
  EXPECT_EQ(
      run_sqlxml({"validate", dir.path("t.binxml" + ending), "--xsd", dir.path("t.xsd" + ending)}).status, 0);
}

TEST_P(Compression, IsToldByTheContentOfAnInput) {
  const std::string xml = output_of(sqlxml_with({"export", database}));
  const std::string two_streams =
      output_of({program}, xml.substr(0, 1000)) + output_of({program}, xml.substr(1000));
  EXPECT_TRUE(output_of(sqlxml_with({"convert", "-"}), two_streams) == xml);
  EXPECT_TRUE(output_of(sqlxml_with(
                  {"export", dir.write("db.sqlite" + ending, output_of({program, "-c", database}))})) == xml);
  EXPECT_THAT(output_of(sqlxml_with({"export", "-"}), output_of({program}, script)), HasSubstr("<s>a</s>"));
}

TEST_P(Compression, ThatIsDamagedIsAnErrorWithAnOffset) {
  std::string bytes = output_of({program}, "<a/>\n");
  EXPECT_THAT(run_sqlxml({"convert", "-"}, bytes.substr(0, bytes.size() - 1)).err,
              AllOf(HasSubstr("byte offset"), HasSubstr("cut short")));
  bytes.back() ^= 1;
  EXPECT_THAT(run_sqlxml({"convert", "-"}, bytes).err,
              AllOf(HasSubstr("byte offset"), HasSubstr(program + ": ")));
}

TEST(Zstandard, SkippableFramesMayStandAnywhere) {
  const std::string frames = from_hex("502A4D18 04000000 01020304") + from_hex("5F2A4D18 00000000");
  const auto framed = [&](std::string_view text) {
    return frames + output_of({"zstd"}, text.substr(0, 5)) + frames + output_of({"zstd"}, text.substr(5)) +
           frames;
  };
  ASSERT_EQ(output_of({"zstd", "-d"}, framed("<a><b>1</b></a>")), "<a><b>1</b></a>");
  EXPECT_EQ(xpath(output_of(sqlxml_with({"convert", "-"}), framed("<a><b>1</b></a>")), "//b"), "1");
  EXPECT_EQ(xpath(output_of(sqlxml_with({"export", "-"}),
                            framed("CREATE TABLE t (b INT); INSERT INTO t VALUES (1);")),
                  "//row"),
            "1");
}

TEST(Zstandard, LeavesAnNbfxDocumentWithTheSameFirstBytesAlone) {
  // The elements m:str42 and j:str24. The prefixes are not declared, which only the MC-NBFX reader can say.
  EXPECT_THAT(run_sqlxml({"convert", "-"}, from_hex("502A 4D18 9803616263 01 01")).err,
              HasSubstr(R"(the prefix "m")"));
}

TEST(Gzip, ZerosMayFollowAMember) {
  const std::string padded = output_of({"gzip"}, "<b>1</b>") + std::string(300'000, '\0');
  ASSERT_EQ(output_of({"gzip", "-d"}, padded), "<b>1</b>");
  EXPECT_EQ(xpath(output_of(sqlxml_with({"convert", "-"}), padded), "/b"), "1");
  EXPECT_THAT(run_sqlxml({"convert", "-"}, padded + "garbage").err, HasSubstr("gzip: "));
}

INSTANTIATE_TEST_SUITE_P(By, Compression,
                         testing::Values(std::pair("gzip", ".gz"), std::pair("zstd", ".zst")),
                         [](const auto& instance) { return instance.param.first; });

}  // namespace
}  // namespace sqlxml::test
