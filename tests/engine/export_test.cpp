#include "sqlxml/sources/memory_source.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string selected(const Selection& selection, const std::vector<ColumnType>& column_types = {}) {
  MemorySource source("C");
  for (const auto& [schema, table] :
       {std::pair{"s", "Album"}, {"s", "a.b"}, {"s", "twin"}, {"z", "twin"}, {"z", "Twin"}}) {
    source.add_table(schema, table, {{"v", IntegerType{}}}).add_row({1});
  }
  std::string xml =
      on_one_line(export_from(source, {.selection = selection, .column_types = column_types}).document);
  const std::string_view row = "<row><v>1</v></row>";
  while (xml.find(row) != std::string::npos) xml.erase(xml.find(row), row.size());
  return xml;
}

TEST(Selection, ChoosesTheMappingByWhatIsNamed) {
  EXPECT_EQ(selected({.tables = {"Album"}}), "<Album></Album>");
  EXPECT_EQ(selected({.tables = {"s.twin", "Album"}}), "<s><Album></Album><twin></twin></s>");
  EXPECT_EQ(selected({.tables = {"z.twin", "Album"}}), "<C><s><Album></Album></s><z><twin></twin></z></C>");
  EXPECT_EQ(selected({.schemas = {"z"}}), "<z><Twin></Twin><twin></twin></z>");
  EXPECT_EQ(selected({.tables = {"twin"}, .schemas = {"s"}}), "<twin></twin>");
  EXPECT_EQ(selected({.schemas = {"z", "s"}}), selected({}));
}

TEST(Selection, ReadsNamesAsPeopleTypeThem) {
  for (const char* name : {"a.b", "s.a.b", R"("s"."a.b")", "S.A.B"})
    EXPECT_EQ(selected({.tables = {name}}), "<a.b></a.b>");
  EXPECT_EQ(selected({.tables = {"Twin"}}), "<Twin></Twin>");
}

TEST(Selection, HelpsWithANameThatIsWrong) {
  EXPECT_ERROR(selected({.tables = {"Albums"}}), R"(there is no table "Albums"; did you mean "Album"?)");
  EXPECT_ERROR(selected({.tables = {"twin"}}), "could be s.twin or z.twin");
  EXPECT_ERROR(selected({.tables = {".Album"}}), "there is no table");
  EXPECT_ERROR(selected({.schemas = {"ss"}}), R"(did you mean "s"?)");
  EXPECT_ERROR(selected({}, {{"Album.w", DateType{}}}), R"(did you mean "Album.v"?)");
  EXPECT_ERROR(selected({.tables = {"Album"}, .query = "SELECT 1"}), "cannot be combined");
}

TEST(Export, CastsToAColumnType) {
  EXPECT_THAT(selected({.tables = {"Album"}}, {{"Album.v", SqlType::parse("DECIMAL(3,1)")}}),
              HasSubstr("<v>1.0</v>"));
  EXPECT_ERROR(selected({}, {{"Album.v", DateType{}}}),
               R"(table "Album", row 1, column "v": the value 1 does not fit DATE)");
}

TEST(Export, PutsEachRowOnALineOrIndents) {
  const SqlType type = SqlType::parse("ROW(x XML, a INT ARRAY)");
  const std::array<Value, 1> elements{1};
  const std::array<Value, 2> fields{"<b><c/></b>", members_of(elements)};
  const std::string root = R"(<T xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">)";
  EXPECT_EQ(export_column(type, {members_of(fields)}).document,
            root + "\n<row><v><x><b><c/></b></x><a><element>1</element></a></v></row>\n</T>\n");
  EXPECT_EQ(export_column(type, {members_of(fields)}, {.mapping = {.indent = true}}).document, root + R"(
  <row>
    <v>
      <x><b><c/></b></x>
      <a>
        <element>1</element>
      </a>
    </v>
  </row>
</T>
)");
}

TEST(Export, KeepsTheNamespacesOfAnXmlValue) {
  const std::string xml =
      export_column(XmlType{}, {"<?xml version='1.0' encoding='latin1'?>é<a/><p:b xmlns:p='urn:p'/>"},
                    {.mapping = {.target_namespace = "urn:t"}})
          .document;
  EXPECT_THAT(xml, HasSubstr(R"(<v>é<a xmlns=""/><p:b xmlns:p="urn:p"/></v>)"));
}

TEST(Export, AnXmlValueCannotBreakOutOfItsElement) {
  for (const char* malformed :
       {"</v><v>", "<a>", "&undefined;", "</sqlxml-wrapper:fragment><!--", "<p:a/>"}) {
    EXPECT_ERROR(export_column(XmlType{}, {"<ok/>", malformed}),
                 R"(row 2, column "v": the XML value is malformed)");
    EXPECT_EQ(on_one_line(export_column(XmlType{}, {malformed, "<ok/>"},
                                        {.mapping = {.invalid_values = InvalidValues::null}})
                              .document),
              "<T><row/><row><v><ok/></v></row></T>");
  }
}

TEST(Export, ReplacesOrEscapesInvalidCharacters) {
  const auto with = [](InvalidChars policy, const char* text) {
    return export_column(SqlType::parse("CHAR(3)"), {text}, {.mapping = {.invalid_chars = policy}});
  };
  const Exported replaced = with(InvalidChars::replace, "a\v\xFF");
  EXPECT_EQ(xpath(replaced.document, "//v"), "a\uFFFD\uFFFD");
  EXPECT_THAT(replaced.warnings, ElementsAre(HasSubstr("1 value(s) had characters replaced")));
  EXPECT_TRUE(is_valid_everywhere(replaced.document, replaced.xsd));

  const Exported escaped = with(InvalidChars::escape, "\v\v\x01");
  EXPECT_EQ(xpath(escaped.document, "//v"), "_x000B__x000B__x0001_");
  EXPECT_TRUE(is_valid_everywhere(escaped.document, escaped.xsd));
  EXPECT_ERROR(with(InvalidChars::escape, "a\v\xFF"),
               "byte 3 of the text, 0xFF, is not valid UTF-8; use --invalid-chars replace");
}

TEST(Export, CountsRowsAcrossBatches) {
  std::vector<Value> values(20'000, 1);
  values.emplace_back("x");
  EXPECT_ERROR(export_column(IntegerType{}, values), "row 20001");
}

TEST(Export, RefusesANullInANotNullColumn) {
  MemorySource source("C");
  source.add_table("S", "T", {{"v", DateType{}, Nullability::not_null}}).add_row({Null{}});
  EXPECT_ERROR(export_from(source), "22004");
}

}  // namespace
}  // namespace sqlxml::test
