#include "mapping/internal/recast.hpp"
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

std::string column_types(std::string_view xsd) {
  std::vector<std::string> types;
  const XsdMapping mapping = mapping_of(xsd);
  for (const Column& column : mapping.object.tables.at(0).columns)
    types.push_back(to_sql(column.type) + (column.nullability == Nullability::not_null ? "!" : ""));
  return fmt::format("{}", fmt::join(types, ", "));
}

std::string table_xsd(std::string_view columns, std::string_view types = {}) {
  return fmt::format(
      R"(<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:o="urn:o" targetNamespace="urn:o">{}
    <element name="t"><complexType><sequence><element name="row" maxOccurs="unbounded">
    <complexType><sequence>{}</sequence></complexType></element></sequence></complexType></element></schema>)",
      types, columns);
}

TEST(ReadXsd, TakesTypesFromBasesAndFacets) {
  const std::string xsd = table_xsd(
      R"(
    <element name="a" type="int"/><element name="b" type="o:price" minOccurs="0"/><element name="c" type="dateTime" nillable="true"/>
    <element name="d"><simpleType><restriction base="string"><maxLength value="7"/></restriction></simpleType></element>)",
      R"(<simpleType name="price"><restriction base="decimal"><totalDigits value="9"/><fractionDigits value="2"/></restriction></simpleType>)");
  EXPECT_EQ(column_types(xsd), "INTEGER!, NUMERIC(9,2), TIMESTAMP(6), VARCHAR(7)!");
}

TEST(ReadXsd, RefusesWhatIsNoTableWithItsLine) {
  EXPECT_ERROR(mapping_of(table_xsd(R"(<element name="a" type="o:none"/>)")), "line 3");
  EXPECT_ERROR(mapping_of(table_xsd(R"(<element name="a" type="o:loop"/>)",
                                    R"(<simpleType name="loop"><restriction base="o:loop"/></simpleType>)")),
               "in itself");
  EXPECT_ERROR(mapping_of("<a/>"), "this is not an XSD");
}

class ReadRows : public testing::Test {
 protected:
  std::string values_in(std::string_view rows) const {
    const std::string text =
        fmt::format(R"(<T xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">{}</T>)", rows);
    StringSource document(text);
    std::string values;
    read_rows(document, mapping, [&](const Table& table, const RowBatch& batch) {
      for (std::size_t row = 0; row < batch.row_count(); ++row) {
        values += std::to_string(std::get<std::int64_t>(batch.row(row)[0]));
        std::string scratch;
        const Value& list = batch.row(row)[1];
        values += is_null(list) ? "-" : stored_text(list, table.columns[1].type, scratch);
      }
    });
    return values;
  }

  XsdMapping mapping = mapping_of(
      export_sql("CREATE TABLE t (id INT NOT NULL, list DATE ARRAY[2]);", {.selection = {.tables = {"T"}}})
          .xsd);
};

TEST_F(ReadRows, GivesTypedValuesHoweverTheyAreWritten) {
  EXPECT_EQ(
      values_in(
          R"(<row><ID> +01 </ID></row><!-- a remark --><row><LIST xsi:nil="1"/><ID><![CDATA[2]]></ID></row>
                         <row><ID>3</ID><LIST> <element>2020-01-01</element><element xsi:nil="true"/></LIST></row>)"),
      R"(1-2-3["2020-01-01",null])");
}

TEST_F(ReadRows, DropsNothingInSilence) {
  EXPECT_ERROR(values_in("<row/>"),
               "row 1, column \"ID\", line 1, column 64: a NOT NULL column has no value");
  EXPECT_ERROR(values_in("<row><ID>1</ID><ID>2</ID></row>"), "the row has it already");
  EXPECT_ERROR(values_in("<row><ID>1</ID><LISTS/></row>"), "did you mean \"LIST\"");
  EXPECT_ERROR(values_in("<row><ID a='b'>1</ID></row>"), "the attribute \"a\"");
  EXPECT_ERROR(values_in("<row>text<ID>1</ID></row>"), "the text 'text'");
  EXPECT_ERROR(values_in("<row><ID>1</ID><LIST xsi:nil='true'>x</LIST></row>"), "a nil element has content");
  EXPECT_ERROR(values_in("<row><ID>1</ID><LIST><element>2021-02-29</element></LIST></row>"),
               "does not fit DATE");
  EXPECT_ERROR(values_in("<line/>"), "only elements named \"row\"");
}

}  // namespace
}  // namespace sqlxml::test
