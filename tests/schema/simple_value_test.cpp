#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/calendar.hpp"
#include "sqlxml/schema/validator.hpp"
#include "tests/schema/random/random_type.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

/// Reads as `<e><v>VALUE</v></e>`.
class OneValueReader final : public XmlReader {
 public:
  explicit OneValueReader(const Atom& value) : value_(value) {}

  bool read_some(XmlHandler& handler) override {
    handler.start_element(Name("e"), {});
    handler.leaf(Name("v"), value_);
    handler.end_element();
    return false;
  }
  Position position() const override { return {}; }

 private:
  Atom value_;
};

std::string schema_of_v(std::string_view definition) {
  return schema_of_e(
      fmt::format("<xs:sequence xmlns:xsi='urn:any'><xs:element "
                  "name='v'><xs:simpleType>{}</xs:simpleType></xs:element></xs:sequence>",
                  definition));
}

std::vector<Atom> typed_values() {
  static constexpr std::array<std::byte, 2> bytes{std::byte{0x0A}, std::byte{0x1B}};
  const Time noon{.hour = 12, .fraction_digits = 1, .picoseconds = picoseconds_per_second / 2};
  const Time utc{.zone = utc_zone};
  return {true,
          std::int16_t{-5},
          0,
          42,
          256,
          std::int64_t{1} << 31U,
          std::numeric_limits<std::int64_t>::min(),
          std::numeric_limits<std::uint64_t>::max(),
          0.5F,
          2.0,
          -1E11,
          std::numeric_limits<double>::infinity(),
          make_decimal(false, 125, 1),
          make_decimal(true, 0, 0),
          make_decimal(false, 100, 2),
          make_decimal(false, 12'345, 3),
          make_decimal(true, wide_power_of_ten(30), 0),
          Binary{bytes},
          Binary{bytes, BinaryEncoding::hex},
          Date{2000, 2, 29},
          Date{2001, 2, 29},
          Date{0, 1, 1},
          Date{10'000, 1, 1},
          ZonedDate{{2024, 6, 15}, utc_zone},
          ZonedDate{{2024, 6, 15}, zone_at(-15 * 60)},
          noon,
          utc,
          Time{.hour = 9, .minute = 30},
          Time{.hour = 25},
          Time{.picoseconds = 1},
          Timestamp{{2000, 1, 1}, utc},
          Timestamp{{2000, 1, 1}, noon},
          Timestamp{{2000, 1, 1}, {.zone = zone_at(-60)}},
          Uuid{}};
}

TEST(SimpleValues, GetTheVerdictOfTheirTextWhenTheyAreTyped) {
  std::mt19937 random = seeded_random();
  std::vector<std::string> xsds;
  for (const char* pattern : {R"([\d\-]{10}T[\d:]{8}(\.\d)?)", R"(.*-\d\d:\d\d)", R"(2000.*Z)"})
    xsds.push_back(schema_of_v(fmt::format(
        "<xs:restriction base='xs:dateTime'><xs:pattern value='{}'/></xs:restriction>", pattern)));
  while (xsds.size() < 250) {
    const std::string bytes = random_choices(random);
    Choices choices(bytes);
    xsds.push_back(schema_of_v(random_type(choices).definition));
  }
  int valid_count = 0;
  for (const std::string& xsd : xsds) {
    StringSource source(xsd);
    Validator validator(source);
    for (const Atom& atom : typed_values()) {
      // The space keeps the text from every shortcut, unless the type is a string.
      const std::string text = (contains(xsd, "tring'") ? "" : " ") + to_string(atom);
      OneValueReader typed(atom);
      OneValueReader untyped{Text(text)};
      const bool is_valid = validator.validate(untyped, {}) == 0;
      ASSERT_EQ(validator.validate(typed, {}) == 0, is_valid) << text << "\n" << xsd;
      valid_count += is_valid ? 1 : 0;
    }
  }
  EXPECT_GT(valid_count, 500);
}

std::vector<std::string> pattern_errors(std::string_view pattern, std::string_view text) {
  return validity_errors(
      fmt::format("<e><v>{}</v></e>", text),
      schema_of_v(fmt::format("<xs:restriction base='xs:string'><xs:pattern value='{}'/></xs:restriction>",
                              pattern)));
}

TEST(Patterns, NeverBacktrack) {
  const std::string long_text(200'000, 'a');
  EXPECT_THAT(pattern_errors("(a|b)*", long_text), IsEmpty());
  EXPECT_THAT(pattern_errors("((a+)+)+b", long_text), ElementsAre(HasSubstr("does not match")));
}

TEST(Patterns, CountPastTheStatesThatTheyKeep) {
  EXPECT_THAT(pattern_errors(".{40000}", std::string(39'999, 'a') + "📦"), IsEmpty());
  EXPECT_THAT(pattern_errors(".{40000}", std::string(39'999, 'a')), Not(IsEmpty()));
  EXPECT_THAT(pattern_errors(".{40000}", std::string(40'001, 'a')), Not(IsEmpty()));
}

TEST(Patterns, ComeBeforeTheBoundsThatXercesChecks) {
  const std::string xsd = schema_of_v(
      R"(<xs:restriction base='xs:decimal'><xs:pattern value='(\d+)+\.5'/><xs:minInclusive value='0'/></xs:restriction>)");
  EXPECT_THAT(validity_errors("<e><v>" + std::string(60, '1') + "</v></e>", xsd),
              ElementsAre(HasSubstr("does not match")));
}

TEST(SimpleValues, AgreeWithLibxml2OnEnumerationsAndFixedValues) {
  const std::string padded = R"(<xs:simpleType><xs:restriction base='xs:int'><xs:pattern value='\d{3}'/>
      <xs:enumeration value='1'/></xs:restriction></xs:simpleType>)";
  const std::string collapsed =
      R"(<xs:simpleType><xs:restriction base='xs:string'><xs:whiteSpace value='collapse'/>
      <xs:enumeration value=' a '/></xs:restriction></xs:simpleType>)";
  const std::string either = "<xs:simpleType><xs:union memberTypes='xs:int xs:string'/></xs:simpleType>";
  const std::vector<std::tuple<std::string, std::string, bool>> cases{
      {">" + padded, "<e>001</e>", true},
      {">" + padded, "<e>002</e>", false},
      {">" + collapsed, "<e>a</e>", false},
      {"fixed=' a '>" + either, "<e> a </e>", true},
      {"fixed=' a '>" + either, "<e>a</e>", false},
      {"><xs:complexType><xs:attribute name='a' fixed=' a '>" + either + "</xs:attribute></xs:complexType>",
       "<e a=' a '/>", true},
      {"type='xs:time' fixed='23:00:00-02:00'>", "<e>23:00:00-02:00</e>", true}};
  for (const auto& [declaration, document, is_valid] : cases) {
    const std::string xsd = schema_of("<xs:element name='e' " + declaration + "</xs:element>");
    EXPECT_EQ(validity_errors(document, xsd).empty(), is_valid) << xsd << document;
    EXPECT_EQ(static_cast<bool>(is_valid_for(Judge::libxml2, document, xsd)), is_valid) << xsd << document;
  }
}

TEST(SimpleValues, KeepTheirFixedValueUnderXsiType) {
  const std::string xsd =
      R"(<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' targetNamespace='tag:a,2020:b'>
      <xs:simpleType name='Whole'><xs:restriction base='xs:int'/></xs:simpleType>
      <xs:element name='e' type='xs:decimal' fixed='1.0'/></xs:schema>)";
  const std::string start =
      "<e xmlns='tag:a,2020:b' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:type='Whole'>";
  EXPECT_THAT(validity_errors(start + "1</e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors(start + "2</e>", xsd),
              ElementsAre(HasSubstr("differs from the fixed value '1.0'")));
}

TEST(SimpleValues, ResolveQNamesInTheDocument) {
  const std::string xsd = schema_of_v(
      "<xs:restriction base='xs:QName' xmlns:p='urn:p'><xs:enumeration value='p:a'/></xs:restriction>");
  EXPECT_THAT(validity_errors("<e xmlns:q='urn:p'><v>q:a</v></e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<e xmlns:p='urn:q'><v>p:a</v></e>", xsd),
              ElementsAre(HasSubstr("not in enumeration")));
  EXPECT_THAT(validity_errors("<e><v>p:a</v></e>", xsd),
              ElementsAre(HasSubstr("prefix that is not declared")));
}

}  // namespace
}  // namespace sqlxml::test
