#include <algorithm>

#include "conformance/notation.hpp"
#include "sqlxml/sources/sqlite.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::filesystem::path chinook_path() { return corpus_path("sql/chinook.sqlite"); }

Exported export_chinook(const ExportOptions& options) {
  return export_from(*open_sqlite(chinook_path()), options);
}

using Chinook = testing::TestWithParam<std::string>;

INSTANTIATE_TEST_SUITE_P(, Chinook, testing::ValuesIn(option_combinations()),
                         [](const auto& test) { return test.param; });

TEST_P(Chinook, ValidatesEverywhereAndIsReadByDotNet) {
  SKIP_WITHOUT_CORPUS();
  const MappingOptions mapping = options_from(GetParam());
  const Exported text = export_chinook({.mapping = mapping});
  EXPECT_TRUE(is_valid_everywhere(text.document, text.xsd));
  EXPECT_EQ(xpath(text.document, mapping.forest ? "count(/*/*/*)" : "count(/*/*/*/*)"), "15607");
  EXPECT_EQ(xpath(text.xsd, "count(//*[@type='BASE TABLE'])"), "11");

  for (const BinXmlVersion version : {BinXmlVersion::v1, BinXmlVersion::v2}) {
    const Exported binary = export_chinook({.mapping = mapping, .output = {Format::binxml, version}});
    EXPECT_TRUE(has_same_values(text.document, run_dotnet("binxml", binary.document).out));
    EXPECT_TRUE(converted(binary.document) == text.document);
  }
}

TEST(ChinookOnce, IsReadByDotNetInNbfx) {
  SKIP_WITHOUT_CORPUS();
  const std::string binary = export_chinook({.output = {Format::nbfx}}).document;
  EXPECT_TRUE(has_same_values(export_chinook({}).document, run_dotnet("nbfx", binary).out));
}

TEST(ChinookOnce, HasTheValuesThatSqlitePrints) {
  SKIP_WITHOUT_CORPUS();
  const Arguments shell{"sqlite3", "-readonly", "-nullvalue", "NULL", "-separator", "\n", chinook_path()};
  const std::string selects = output_of(shell,
                                        "SELECT 'SELECT * FROM ' || name || ' NOT INDEXED;' FROM "
                                        "sqlite_schema WHERE type = 'table' ORDER BY name");
  const std::vector<std::string> printed = split(output_of(shell, selects), '\n');

  const Exported exported = export_chinook({.mapping = {.nulls = Nulls::nil}});
  EXPECT_THAT(exported.warnings, IsEmpty());
  const std::vector<Leaf> leaves = leaves_of(exported.document);
  ASSERT_EQ(leaves.size() + 1, printed.size());
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    std::string expected = printed[i];
    if (leaves[i].path.ends_with("Date")) std::ranges::replace(expected, ' ', 'T');
    ASSERT_EQ(leaves[i].text.value_or("NULL"), expected) << leaves[i].path;
  }
}

TEST(ChinookOnce, LoadsIntoADataSet) {
  SKIP_WITHOUT_CORPUS();
  const TempDir dir;
  const Exported exported =
      export_chinook({.selection = {.schemas = {"main"}}, .mapping = options_from("forest dotnet")});
  const std::string tables = output_of(dotnet_judge() + Arguments{"dataset", dir.write("xsd", exported.xsd),
                                                                  dir.write("xml", exported.document)});
  EXPECT_THAT(tables, AllOf(HasSubstr("Track\t3503 rows"), HasSubstr("InvoiceDate\tDateTime"),
                            HasSubstr("Total\tDecimal")));
}

}  // namespace
}  // namespace sqlxml::test
