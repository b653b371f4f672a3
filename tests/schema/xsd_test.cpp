#include "sqlxml/sources/memory_source.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

Exported export_columns(std::vector<Column> columns, const MappingOptions& mapping = {}) {
  MemorySource source("C");
  source.add_table("S", "T", std::move(columns));
  return export_from(source, {.mapping = mapping});
}

TEST(Xsd, KeepsUnlikeTypesOfOneNameApart) {
  const auto [xml, xsd, warnings] = export_columns({{"a", IntegerType{}}, {"b", IntegerType{.bits = 64}}});
  EXPECT_EQ(xpath(xsd, "//*[@name='b']/@type"), "INTEGER.2");
  EXPECT_EQ(xpath(xsd, "//*[@name='INTEGER.2']/*/@base"), "xs:long");
  EXPECT_TRUE(is_valid_everywhere(xml, xsd));
}

TEST(Xsd, RecordsACollationOnTheColumnIfItsTypeHasAnother) {
  const auto [xml, xsd, warnings] =
      export_columns({{"a", SqlType::parse("VARCHAR(5)")}, {"b", SqlType::parse("VARCHAR(5) COLLATE C")}});
  EXPECT_EQ(xpath(xsd, "//*[@name='b']/@type"), "VARCHAR_5");
  EXPECT_EQ(xpath(xsd, "//*[@name='b']//@collation"), "C");
  EXPECT_EQ(xpath(xsd, "count(//@collation)"), "1");
  EXPECT_TRUE(is_valid_everywhere(xml, xsd));
}

TEST(Xsd, RecordsEscapingEvenWithoutAnnotations) {
  const std::string xsd =
      export_columns({{"a", CharacterType{}}}, {.annotations = false, .invalid_chars = InvalidChars::escape})
          .xsd;
  EXPECT_EQ(xpath(xsd, "//@invalidChars"), "escape");
  EXPECT_THAT(xsd, Not(HasSubstr("sqlxml:sql")));
}

TEST(Xsd, CompilesWithAnyNames) {
  MemorySource source("1 c.db");
  const std::vector<std::string> names{"row", "xml",   "a.b",  "a b",     "€uro",
                                       "📦",   "<&\">", "\x01", "_x0020_", "x\"; DROP TABLE t; --"};
  for (const std::string& name : names)
    source.add_table(name, name, {{name, SqlType(RowType{{{name, DateType{}}}})}}).add_row({Null{}});
  for (const bool forest : {false, true}) {
    const auto [xml, xsd, warnings] =
        export_from(source, {.mapping = {.nulls = Nulls::nil, .forest = forest}});
    EXPECT_TRUE(is_valid_everywhere(xml, xsd));
  }
}

TEST(Xsd, AcceptsACatalogWithNothingInIt) {
  MemorySource source("C");
  const auto [xml, xsd, warnings] = export_from(source);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no table")));
  EXPECT_TRUE(is_valid_everywhere(xml, xsd));
}

TEST(Xsd, RefusesWhatWouldNotCompile) {
  EXPECT_ERROR(export_columns({{"a", DateType{}}, {"a", DateType{}}}),
               R"(table "T", column "a": a second column)");
  EXPECT_ERROR(export_columns({{"", DateType{}}}), "0N001");
  for (const char* uri : {"not a uri", "http://", "http://a:b/", "x:#", "a%z"}) {
    EXPECT_ERROR(export_columns({{"a", DateType{}}}, {.target_namespace = uri}), "is not a URI");
  }
  EXPECT_ERROR(export_columns({{"a", DateType{}}}, {.target_namespace = "tag:a,2024:b"}), "%2C");
  EXPECT_ERROR(export_columns({{"a", DateType{}}}, {.target_namespace = "http://www.w3.org/2001/XMLSchema"}),
               "reserved");
}

}  // namespace
}  // namespace sqlxml::test
