#include <algorithm>
#include <regex>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "conformance/notation.hpp"
#include "sqlxml/mapping/character_set.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "sqlxml/mapping/lexical_value.hpp"
#include "sqlxml/schema/xsd.hpp"
#include "tests/support/test.hpp"

// Each row of a file in iso-9075-14/ is a test, named for its rule.
namespace sqlxml::test {
namespace {

struct RuleRow {
  TsvRow cells;
};

/// CTest's list of tests has this, and CMake cannot take the brackets and semicolons of the cells.
std::ostream& operator<<(std::ostream& stream, const RuleRow& row) { return stream << row.cells.at("rule"); }

std::vector<RuleRow> rules_in(const std::string& file) {
  std::vector<RuleRow> rules;
  for (const TsvRow& cells : read_tsv(source_path("conformance/iso-9075-14/" + file)))
    rules.push_back({cells});
  return rules;
}

class Rule : public testing::TestWithParam<RuleRow> {
 protected:
  static const std::string& cell(const std::string& column) { return GetParam().cells.at(column); }

  /// The result, or ERROR and the SQLSTATE.
  static std::string outcome_of(const std::function<std::string()>& action) {
    try {
      return action();
    } catch (const Error& error) {
      return "ERROR " + error.diagnostic().sqlstate;
    }
  }

  static std::string xsd_of(const std::vector<SqlType>& types, const MappingOptions& options = {}) {
    StringSink xsd;
    write_types_xsd(types, options, xsd);
    return on_one_line(xsd.str());
  }
};

std::string rule_name(const testing::TestParamInfo<RuleRow>& test) {
  std::string name = test.param.cells.at("rule");
  std::ranges::replace_if(
      name, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  return name;
}

#define RULES(Suite, file)                                                         \
  using Suite = Rule;                                                              \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(rules_in(file)), rule_name); \
  TEST_P(Suite, Rule)

/// Every match of `pattern`, joined.
std::string matches_in(const std::string& text, const std::string& pattern) {
  const std::regex regex(pattern);
  std::string found;
  for (std::sregex_iterator match(text.begin(), text.end(), regex); match != std::sregex_iterator(); ++match)
    found += match->str();
  return found;
}

RULES(Names, "names.tsv") {
  const std::string& mapping = cell("mapping");
  const std::string actual = outcome_of([&] {
    if (mapping == "unescape") return unescape_name(cell("input"));
    const std::vector<std::string> parts = split(cell("input"), '|');
    if (mapping == "multipart")
      return escape_multipart_name(std::vector<std::string_view>(parts.begin(), parts.end()));
    return escape_identifier(cell("input"), mapping == "partial" ? Escaping::partial : Escaping::full,
                             options_from(mapping).compat);
  });
  EXPECT_EQ(actual, cell("expected"));
}

RULES(CharacterSets, "character_sets.tsv") {
  const std::string actual = outcome_of([] {
    return cell("direction") == "to" ? to_unicode(as_octets(cell("input")), cell("character_set"))
                                     : from_unicode(cell("input"), cell("character_set"));
  });
  EXPECT_EQ(actual, cell("expected"));
}

RULES(TypeNames, "type_names.tsv") {
  EXPECT_EQ(xml_type_name(type_from(cell("type")), options_from(cell("options"))), cell("expected"));
}

RULES(Types, "types.tsv") {
  const std::string xsd = xsd_of({type_from(cell("type"))}, options_from(cell("options")));
  const std::string last = xsd.substr(xsd.rfind("<xs:annotation>"));
  EXPECT_THAT(last, HasSubstr("<xs:appinfo><sqlxml:sqltype " + cell("annotation") + "/>"));
  EXPECT_THAT(last, testing::AnyOf(
                        EndsWith("</xs:annotation>" + cell("definition") + "</xs:simpleType></xs:schema>"),
                        EndsWith("</xs:annotation>" + cell("definition") + "</xs:complexType></xs:schema>")));
}

RULES(TypeCollections, "type_collections.tsv") {
  std::vector<SqlType> types;
  for (const std::string& type : split(cell("types"), ';')) types.push_back(type_from(type));
  const std::string start_tags = matches_in(xsd_of(types), "<xs:(simple|complex)Type [^>]*>");
  EXPECT_EQ(std::regex_replace(start_tags, std::regex(R"(Row\.\w+)"), "Row.*"), cell("expected"));
}

RULES(Values, "values.tsv") {
  RowBatch storage(0);
  const Value value = value_from(cell("value"), storage);
  const SqlType type = type_from(cell("type"));
  const MappingOptions options = options_from(cell("options"));
  EXPECT_EQ(outcome_of([&] { return to_xml_text(value, type, options); }), cell("expected"));
  if (cell("expected").starts_with("ERROR")) return;
  const Exported exported = export_column(type, {value}, {.mapping = options});
  EXPECT_TRUE(is_valid_for(Judge::libxml2, exported.document, exported.xsd));
}

RULES(AtomicValues, "atomic_values.tsv") {
  const std::string actual = outcome_of([] {
    const SqlType type = sql_type_of_atomic_value(cell("xsd_type"), cell("lexical"));
    EXPECT_EQ(to_sql(type), cell("type"));
    const MappingOptions options = options_from(cell("xsd_type"));
    std::string storage;
    return to_xml_text(from_lexical(cell("lexical"), type, storage, options), type, options);
  });
  EXPECT_EQ(actual, cell("expected"));
}

RULES(Tables, "tables.tsv") {
  const TempDir dir;
  const std::string database =
      dir.sqlite("C.db", read_file(source_path("conformance/iso-9075-14/tables.sql")));
  const std::string document =
      output_of(sqlxml_with({"export", database, "--xsd", dir.path("xsd")}) + words(cell("arguments")));
  EXPECT_EQ(on_one_line(document), cell("document"));
  EXPECT_THAT(on_one_line(dir.read("xsd")), HasSubstr(cell("xsd")));
  EXPECT_TRUE(is_valid_everywhere(document, dir.read("xsd")));
}

TEST(Clause22, AcceptsEveryAnnotationThatWeWrite) {
  std::vector<SqlType> types;
  for (const TsvRow& row : read_tsv(source_path("conformance/iso-9075-14/boundary_values.tsv")))
    types.push_back(type_from(row.at("type")));
  StringSink type_xsd;
  write_types_xsd(types, {}, type_xsd);
  const std::string annotations = matches_in(on_one_line(type_xsd.str() + export_column(DateType{}, {}).xsd),
                                             "<sqlxml:sql(type|name) [^>]*(/>|[^/]>.*?</sqlxml:sqltype>)");
  ASSERT_THAT(annotations, AllOf(HasSubstr("<sqlxml:field"), HasSubstr("<sqlxml:sqlname")));

  StringSink clause22;
  write_sqlxml_xsd(clause22);
  std::string xsd = clause22.str();
  xsd.insert(xsd.rfind("</"), R"(<xs:element name="all"><xs:complexType><xs:choice maxOccurs="unbounded">
      <xs:element ref="sqlxml:sqltype"/><xs:element ref="sqlxml:sqlname"/></xs:choice></xs:complexType></xs:element>)");
  const auto document_of = [](std::string_view content) {
    return fmt::format(
        "<sqlxml:all xmlns:sqlxml='http://standards.iso.org/iso/9075/2003/sqlxml'>{}</sqlxml:all>", content);
  };
  EXPECT_TRUE(is_valid_everywhere(document_of(annotations), xsd));
  EXPECT_FALSE(is_valid_for(Judge::libxml2, document_of("<sqlxml:sqltype name='VARBINARY'/>"), xsd));
  EXPECT_EQ(xpath(xsd, "count(//*[@name='typeKeyword']/*/*)"), "32");
}

}  // namespace
}  // namespace sqlxml::test
