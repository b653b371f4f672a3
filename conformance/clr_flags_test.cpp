#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

TEST(ClrCorpus, FlagsFromTheTextAlone) {
  SKIP_WITHOUT_CORPUS();
  std::vector<TsvRow> rows = read_tsv(corpus_path("clr/spatial.tsv"));
  ASSERT_THAT(rows, Not(IsEmpty()));
  for (TsvRow& row : rows) {
    expect_spatial(row["kind"] == "geography" ? geography : geometry, row["wkt"], row["hex"],
                   {std::stoi(row["srid"])});
  }
}

}  // namespace
}  // namespace sqlxml::test
