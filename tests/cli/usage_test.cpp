#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string usage_error(std::string_view arguments) {
  const Outcome outcome = run_sqlxml(words(arguments));
  EXPECT_EQ(outcome.status, 2) << arguments;
  EXPECT_EQ(outcome.out, "");
  return outcome.err;
}

TEST(Usage, HasHelpWithExamplesAndAVersion) {
  for (const std::string command :
       {"", "xsd", "export", "import", "validate", "convert", "inspect", "name", "clr", "serve"}) {
    EXPECT_THAT(output_of(sqlxml_with(words(command + " --help"))),
                HasSubstr("Examples:\n  sqlxml " + command));
  }
  EXPECT_THAT(output_of(sqlxml_with({"--version"})),
              testing::MatchesRegex("sqlxml [0-9]+\\.[0-9]+\\.[0-9]+\n"));
}

TEST(Usage, SuggestsWhatWasMeant) {
  EXPECT_THAT(usage_error("exprot db"), HasSubstr(R"(there is no command "exprot"; did you mean "export"?)"));
  EXPECT_THAT(usage_error("export db --forrest"), HasSubstr(R"(did you mean "--forest"?)"));
  EXPECT_THAT(usage_error("validate a --xds=b"), HasSubstr(R"(did you mean "--xsd"?)"));
  EXPECT_THAT(usage_error("export db --nulls nill"),
              HasSubstr(R"(--nulls takes absent or nil, not "nill"; did you mean "nil"?)"));
}

TEST(Usage, RefusesWhatIsMissingOrSpare) {
  EXPECT_THAT(usage_error(""), HasSubstr("Commands:"));
  EXPECT_THAT(usage_error("export"), HasSubstr("SOURCE is required"));
  EXPECT_THAT(usage_error("export a b"), HasSubstr("one too many"));
  EXPECT_THAT(usage_error("export a --table t u"), HasSubstr("one too many"));
  EXPECT_THAT(usage_error("validate a"), HasSubstr("--xsd is required"));
  EXPECT_THAT(usage_error("export db --column-type t.c=VARCHAR(x)"), HasSubstr("expected a number"));
}

TEST(Usage, RunsTheMainJob) {
  const TempDir dir;
  const std::string source = dir.sqlite("shop.sqlite", read_file(source_path("examples/shop.sql")));
  const Outcome exported =
      run_sqlxml({"export", source, "--xsd", dir.path("s.xsd"), "-o", dir.path("s.BINXML")});
  EXPECT_EQ(exported.status, 0);
  EXPECT_EQ(exported.out + exported.err, "");
  EXPECT_THAT(dir.read("s.BINXML"), StartsWith("\xDF\xFF\x02"));
  EXPECT_EQ(output_of(sqlxml_with({"xsd", source})), dir.read("s.xsd"));
  EXPECT_EQ(output_of(sqlxml_with({"validate", dir.path("s.BINXML"), "--xsd", dir.path("s.xsd")})), "");
  EXPECT_EQ(output_of(sqlxml_with({"convert", dir.path("s.BINXML")})),
            output_of(sqlxml_with({"export", source})));
  EXPECT_THAT(output_of(sqlxml_with({"export", "-"}), read_file(source)),
              StartsWith("<stdin>\n<main>\n<customers>"));

  const Outcome invalid = run_sqlxml({"validate", "-", "--xsd", dir.path("s.xsd")}, "<shop>\n</shop>");
  EXPECT_EQ(invalid.status, 1);
  EXPECT_THAT(invalid.err, StartsWith("sqlxml: error: standard input, line 2, column 8, at /shop: "));
}

}  // namespace
}  // namespace sqlxml::test
