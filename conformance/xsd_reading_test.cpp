#include "conformance/notation.hpp"
#include "sqlxml/schema/xsd.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

SqlType read_back(const SqlType& type, const MappingOptions& options) {
  const std::string xsd = export_column(type, {}, {.mapping = options}).xsd;
  StringSource source(xsd);
  return read_xsd(source).object.tables.at(0).columns.at(0).type;
}

TEST(ReadingAnXsd, GivesEachTypeBackExactlyFromItsAnnotations) {
  for (const char* file : {"type_names.tsv", "types.tsv"}) {
    for (const TsvRow& row : read_tsv(source_path("conformance/iso-9075-14") / file)) {
      const SqlType type = type_from(row.at("type"));
      const SqlType found = read_back(type, options_from(row.at("options")));
      EXPECT_TRUE(found == type) << row.at("type") << " came back as " << to_sql(found);
    }
  }
}

TEST(ReadingAnXsd, GivesEachTypeBackFromItsNameAndFacets) {
  for (const TsvRow& row : read_tsv(source_path("conformance/iso-9075-14/type_names.tsv"))) {
    const SqlType type = type_from(row.at("type"));
    EXPECT_EQ(to_sql(read_back(type, {.annotations = false})), to_sql(type));
  }
}

}  // namespace
}  // namespace sqlxml::test
