#include "base/internal/binary_text.hpp"
#include "conformance/notation.hpp"
#include "sqlxml/sources/memory_source.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

enum class Columns { within_limits, all, all_without_instructions };

/// A table with a column for each row of boundary_values.tsv: three rows of values, then one of nulls.
class EveryTypeTable {
 public:
  explicit EveryTypeTable(Columns wanted) {
    std::vector<TsvRow> cases = read_tsv(source_path("conformance/iso-9075-14/boundary_values.tsv"));
    if (wanted == Columns::within_limits)
      std::erase_if(cases, [](const TsvRow& row) { return !row.at("beyond").empty(); });
    for (TsvRow& row : cases) {
      std::string& xml = row.at("other");
      if (wanted == Columns::all_without_instructions && xml.starts_with("<?"))
        xml.erase(0, xml.find('>') + 1);
    }
    for (const TsvRow& row : cases) columns_.push_back({row.at("type"), type_from(row.at("type"))});
    rows_ = &source_.add_table("S", "every type", columns_);
    for (const char* which : {"low", "high", "other"}) {
      const std::span<Value> values = rows_->add_null_row();
      for (std::size_t i = 0; i < cases.size(); ++i) values[i] = value_from(cases[i].at(which), *rows_);
    }
    rows_->add_null_row();
  }

  Exported exported(const MappingOptions& mapping, const OutputOptions& output = {}) {
    return export_from(source_, {.mapping = mapping, .output = output});
  }

  /// The text that the file gives for each column without members, as an XPath expression and its result.
  std::vector<std::pair<std::string, std::string>> expected_texts() const {
    std::vector<std::pair<std::string, std::string>> texts;
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t column = 0; column < columns_.size(); ++column) {
        const std::string path = fmt::format("/C/S/*/row[{}]/*[{}]", row + 1, column + 1);
        const Value& value = rows_->row(row)[column];
        if (const auto* bytes = std::get_if<Bytes>(&value))
          texts.emplace_back(path, encode(*bytes, BinaryEncoding::hex));
        const auto* text = std::get_if<std::string_view>(&value);
        if (text != nullptr && columns_[column].type != XmlType{}) texts.emplace_back(path, *text);
      }
    }
    return texts;
  }

 private:
  MemorySource source_{"C"};
  std::vector<Column> columns_;
  RowBatch* rows_;
};

using EveryType = testing::TestWithParam<std::string>;

std::vector<std::string> every_type_options() {
  return option_combinations() + Arguments{"with_dotnet", "with_escape"};
}

INSTANTIATE_TEST_SUITE_P(, EveryType, testing::ValuesIn(every_type_options()),
                         [](const auto& test) { return test.param; });

TEST_P(EveryType, ValidatesEverywhere) {
  const Exported exported = EveryTypeTable(Columns::within_limits).exported(options_from(GetParam()));
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST_P(EveryType, IsReadByDotNetInBothVersionsOfBinXml) {
  EveryTypeTable table(Columns::all);
  const MappingOptions mapping = options_from(GetParam());
  const Exported text = table.exported(mapping);
  EXPECT_TRUE(is_valid_for(Judge::xerces, text.document, text.xsd));
  for (const BinXmlVersion version : {BinXmlVersion::v1, BinXmlVersion::v2}) {
    const Exported binary = table.exported(mapping, {Format::binxml, version});
    const Outcome read = run_dotnet("binxml", binary.document);
    ASSERT_EQ(read.status, 0) << read;
    EXPECT_TRUE(has_same_values(text.document, read.out));
    EXPECT_TRUE(has_same_values(text.document, converted(binary.document)));
    EXPECT_THAT(validity_errors(binary.document, binary.xsd), IsEmpty());
  }
  EXPECT_EQ(converted(table.exported(mapping, {Format::binxml}).document), text.document);
}

TEST_P(EveryType, IsReadByDotNetInNbfx) {
  EveryTypeTable table(Columns::all_without_instructions);
  const MappingOptions mapping = options_from(GetParam());
  const Exported text = table.exported(mapping);
  const Exported binary = table.exported(mapping, {Format::nbfx});
  const Outcome read = run_dotnet("nbfx", binary.document);
  ASSERT_EQ(read.status, 0) << read;
  EXPECT_TRUE(has_same_values(text.document, read.out));
  EXPECT_EQ(converted(binary.document) + "\n", text.document);
  EXPECT_THAT(validity_errors(binary.document, binary.xsd), IsEmpty());
}

TEST(EveryTypeOnce, NamesTheValueThatNbfxCannotHold) {
  EXPECT_ERROR(EveryTypeTable(Columns::all).exported({}, {Format::nbfx}),
               "row 3, column \"XML\": MC-NBFX cannot hold the processing instruction");
}

TEST(EveryTypeOnce, SaysTheValuesThatItWasGiven) {
  EveryTypeTable table(Columns::all);
  const std::string xml = table.exported({.binary = BinaryEncoding::hex}).document;
  for (const auto& [path, text] : table.expected_texts()) EXPECT_EQ(xpath(xml, path), text) << path;
}

TEST(EveryTypeOnce, Version1ValidatesEverywhereOnceConverted) {
  const Exported binary =
      EveryTypeTable(Columns::within_limits).exported({}, {Format::binxml, BinXmlVersion::v1});
  EXPECT_TRUE(is_valid_everywhere(converted(binary.document), binary.xsd));
}

TEST(EveryTypeOnce, UnderCompatDotNetValidatesAsDotNetSpellsIt) {
  const Exported binary =
      EveryTypeTable(Columns::within_limits).exported({.compat = Compat::dotnet}, {Format::binxml});
  EXPECT_TRUE(is_valid_for(Judge::dotnet, run_dotnet("binxml", binary.document).out, binary.xsd));
}

TEST(EveryTypeOnce, ValidatesIndentedAndWithoutAnnotations) {
  const Exported exported =
      EveryTypeTable(Columns::within_limits).exported({.annotations = false, .indent = true});
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
}

TEST(Judges, CanAllSayNo) {
  const std::string xsd = export_column(DateType{}, {}, {.mapping = options_from("namespace")}).xsd;
  for (const Judge judge : {Judge::xerces, Judge::libxml2, Judge::dotnet}) {
    EXPECT_TRUE(is_valid_for(judge, "<T xmlns='urn:example:data'><row><v>2024-02-29</v></row></T>", xsd));
    EXPECT_FALSE(is_valid_for(judge, "<T xmlns='urn:example:data'><row><v>2024-02-29Z</v></row></T>", xsd));
  }
  EXPECT_TRUE(is_same_value("2000-01-01T10:00:00.500+00:00", "2000/01/01T10:00:00.5Z"));
  for (const auto& [ours, theirs] : {std::pair{"10:00:00.50", "10:00:00.05"},
                                     {"10:00:00+01:00", "10:00:00Z"},
                                     {"1.50", "1.5"},
                                     {"9223372036854775807", "9223372036854775806"},
                                     {"9007199254740993", "9007199254740992"},
                                     {"9007199254740992", "9007199254740993"},
                                     {"9007199254740993", "9.007199254740992E+15"},
                                     {"0.10000000000000001", "0.1"},
                                     {"16777217", "16777216"}}) {
    EXPECT_FALSE(is_same_value(ours, theirs)) << ours;
  }
  EXPECT_TRUE(is_same_value("3.4028235E+38", "3.40282347E+38"));
  EXPECT_TRUE(is_same_value("5E-324", "4.94065645841247E-324"));
}

TEST(EveryTypeOnce, TheComparisonWithDotNetSeesAttributesAndExactIntegers) {
  const std::string ours = R"(<a xmlns:p="urn:p" x="1" p:y="2">text<b z="">9007199254740993</b></a>)";
  const std::string read = run_dotnet("binxml", converted(ours, {Format::binxml})).out;
  EXPECT_TRUE(has_same_values(ours, read));
  for (const auto& [right, wrong] : {std::pair<std::string, std::string>{"993", "992"},
                                     {R"(x="1")", R"(x="2")"},
                                     {R"( z="")", ""},
                                     {"urn:p", "urn:q"},
                                     {"text", "test"}}) {
    std::string changed = read;
    changed.replace(changed.find(right), right.size(), wrong);
    EXPECT_FALSE(has_same_values(ours, changed)) << changed;
  }
}

}  // namespace
}  // namespace sqlxml::test
