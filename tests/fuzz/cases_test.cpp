#include "base/internal/ascii.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string outcome_of(const FuzzTarget& target, std::string_view input) {
  try {
    return target.read(input);
  } catch (const Error& error) {
    return fmt::format("ERROR {}", error.what());
  }
}

class FuzzCases : public testing::TestWithParam<FuzzTarget> {};

TEST_P(FuzzCases, GiveTheirOutcomes) {
  int count = 0;
  for (const TsvRow& row : read_tsv(source_path("tests/fuzz/cases.tsv"))) {
    if (row.at("target") != GetParam().name) continue;
    SCOPED_TRACE(row.at("case"));
    const std::string outcome = outcome_of(GetParam(), row.at("input"));
    std::string_view expected = row.at("outcome");
    EXPECT_EQ(outcome.starts_with("ERROR "), take(expected, "ERROR ")) << outcome;
    EXPECT_THAT(outcome, HasSubstr(expected));
    ++count;
  }
  EXPECT_GT(count, 0);
}

INSTANTIATE_TEST_SUITE_P(Of, FuzzCases, testing::ValuesIn(fuzz_targets().begin(), fuzz_targets().end()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace sqlxml::test
