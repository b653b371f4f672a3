// Our verdicts equal those of Xerces's own validator, except where docs/validation.md says that it is wrong.
#include "tests/schema/random/verdicts.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

void expect_agreement(ValidationCase (*generate)(Choices&), std::size_t case_count) {
  std::mt19937 random = seeded_random();
  VerdictCounts counts;
  for (std::size_t i = 0; i < case_count; ++i) {
    const std::string bytes = random_choices(random);
    Choices choices(bytes);
    const std::optional<std::string> disagreement = find_disagreement(generate(choices), counts);
    ASSERT_FALSE(disagreement) << disagreement.value_or("");
  }
  fmt::print("{} XSDs, of which {} are refused; {} valid documents and {} invalid\n", case_count,
             counts.refused_xsds, counts.valid, counts.invalid);
  EXPECT_LT(counts.refused_xsds, case_count / 5);
  EXPECT_GT(counts.valid, case_count);
  EXPECT_GT(counts.invalid, case_count);
}

TEST(AgreesWithXerces, OnRandomStructures) { expect_agreement(random_structure_case, 400); }
TEST(AgreesWithXerces, OnRandomValues) { expect_agreement(random_value_case, 300); }
TEST(AgreesWithXerces, OnRandomKeys) { expect_agreement(random_key_case, 200); }

TEST(FaultsOfXerces, GetTheVerdictOfAnotherJudge) {
  const std::vector<TsvRow> cases = read_tsv(source_path("tests/schema/xerces_faults.tsv"));
  ASSERT_GE(cases.size(), 15);
  for (const TsvRow& row : cases) {
    SCOPED_TRACE(row.at("fault"));
    const std::string xsd = schema_of(row.at("xsd"));
    std::string document = row.at("document");
    document.insert(2, " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'");
    const bool is_valid = row.at("verdict") == "valid";
    EXPECT_EQ(validity_errors(document, xsd).empty(), is_valid);
    const Judge judge = row.at("judge") == "dotnet" ? Judge::dotnet : Judge::libxml2;
    EXPECT_EQ(static_cast<bool>(is_valid_for(judge, document, xsd)), is_valid);
    EXPECT_NE(static_cast<bool>(is_valid_for(Judge::xerces, document, xsd)), is_valid);
  }
}

}  // namespace
}  // namespace sqlxml::test
