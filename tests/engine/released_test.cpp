// What a release wrote opens, whole, in every later one. The files of tests/released never change.
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(ReleasedDocuments, ValidateAndLoadWithAllTheirValues) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("tests/released"))) {
    const std::filesystem::path& document = entry.path();
    if (!format_of_path(document)) continue;
    SCOPED_TRACE(document);
    const std::string xsd = std::filesystem::path(document).replace_extension(".xsd");
    EXPECT_THAT(validity_errors(read_file(document), read_file(xsd)), IsEmpty());
    const TempDir dir;
    output_of(sqlxml_with({"import", document, "--xsd", xsd, "--into", dir.path("copy")}));
    EXPECT_EQ(output_of({"sqlite3", "-quote", dir.path("copy"), "SELECT * FROM parent; SELECT * FROM child"}),
              read_file(document.parent_path() / "rows.txt"));
    ++count;
  }
  EXPECT_GE(count, 5);
}

}  // namespace
}  // namespace sqlxml::test
