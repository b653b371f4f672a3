#include "schema/src/validation/key_set.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

constexpr std::string_view keyed_rows = R"(
    <xs:choice minOccurs='0' maxOccurs='unbounded'>
      <xs:element name='k' type='xs:decimal'/><xs:element name='f' type='xs:int'/><xs:element name='s' type='xs:string'/>
    </xs:choice>)";
constexpr std::string_view key_of_k =
    "<xs:key name='K'><xs:selector xpath='k'/><xs:field xpath='.'/></xs:key>";
constexpr std::string_view keyref_of_f =
    "<xs:keyref name='R' refer='K'><xs:selector xpath='f|s'/><xs:field xpath='.'/></xs:keyref>";

TEST(IdentityConstraints, GiveThePlaceOfEachBrokenKey) {
  const std::string xsd = schema_of_e(keyed_rows, fmt::format("{}{}", key_of_k, keyref_of_f));
  EXPECT_THAT(validity_errors("<e><f>1</f><k>1.0</k><k>2</k><f>+02</f></e>", xsd), IsEmpty());
  EXPECT_THAT(
      validity_errors("<e><k>1</k>\n<k>1.0</k>\n<f>7</f>\n<f>7</f><s>1</s></e>", xsd),
      ElementsAre(
          "line 2, column 11, at /e/k[2]: identity constraint 'K': duplicate value '1.0'",
          "line 4, column 21, at /e: identity constraint 'R': the value at line 3 is not found in 'K'",
          HasSubstr("the value at line 4 is not found")));
  EXPECT_THAT(validity_errors(converted("<e><f>7</f></e>", {Format::nbfx}), xsd),
              ElementsAre(HasSubstr("the value at byte offset 6 is not found")));
}

TEST(IdentityConstraints, KeepFieldsApart) {
  const std::string xsd = schema_of_e(
      "<xs:sequence><xs:element name='r' maxOccurs='9'><xs:complexType><xs:attribute name='a' "
      "type='xs:string'/>"
      "<xs:attribute name='b' type='xs:string' default='z'/></xs:complexType></xs:element></xs:sequence>",
      "<xs:key name='K'><xs:selector xpath='r'/><xs:field xpath='@a'/><xs:field xpath='@b'/></xs:key>");
  EXPECT_THAT(validity_errors("<e><r a='xy' b=''/><r a='x' b='y'/><r a='' b='xy'/></e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<e><r a='x' b='z'/><r a='x'/></e>", xsd),
              ElementsAre(HasSubstr("duplicate value 'x', 'z'")));
  EXPECT_THAT(validity_errors("<e><r/></e>", xsd), ElementsAre(HasSubstr("field 1 has no value")));
}

TEST(IdentityConstraints, FindKeysThatElementsBelowDeclare) {
  const std::string xsd = schema_of_e(
      fmt::format(
          "<xs:choice maxOccurs='unbounded'><xs:element name='f' type='xs:int'/><xs:element name='outer'>"
          "<xs:complexType><xs:sequence><xs:element name='inner' "
          "maxOccurs='9'><xs:complexType>{}</xs:complexType>{}"
          "</xs:element></xs:sequence></xs:complexType></xs:element></xs:choice>",
          keyed_rows, key_of_k),
      keyref_of_f);
  const std::string keys =
      "<outer><inner><k>1</k><k>4</k></inner><inner><k>2</k><k>4</k></inner></outer><outer><inner><k>3</k></"
      "inner></outer>";
  EXPECT_TRUE(is_valid_for(Judge::libxml2, "<e><f>1</f>" + keys + "<f>2</f><f>3</f></e>", xsd));
  EXPECT_THAT(validity_errors("<e><f>1</f>" + keys + "<f>2</f><f>3</f></e>", xsd), IsEmpty());
  // Two children have the key 4, so it identifies neither.
  for (const char* reference : {"<f>4</f>", "<f>5</f>"}) {
    EXPECT_FALSE(is_valid_for(Judge::libxml2, "<e>" + keys + reference + "</e>", xsd));
    EXPECT_THAT(validity_errors("<e>" + keys + reference + "</e>", xsd), ElementsAre(HasSubstr("not found")));
  }
}

TEST(IdentityConstraints, TakeAListOfOneItemForThatItem) {
  const std::string xsd = schema_of_e(
      "<xs:sequence><xs:element name='k' type='xs:NMTOKENS'/><xs:element name='f' "
      "type='xs:NMTOKEN'/></xs:sequence>",
      fmt::format("{}{}", key_of_k, keyref_of_f));
  EXPECT_TRUE(is_valid_everywhere("<e><k>x</k><f>x</f></e>", xsd));
  EXPECT_THAT(validity_errors("<e><k>x x</k><f>x</f></e>", xsd), ElementsAre(HasSubstr("not found")));
}

TEST(IdentityConstraints, CheckIdsAndEntities) {
  const std::string xsd = schema_of_e(
      "<xs:sequence><xs:element name='i' type='xs:ID' minOccurs='0' maxOccurs='9'/></xs:sequence>"
      "<xs:attribute name='to' type='xs:IDREFS'/><xs:attribute name='picture' type='xs:ENTITY'/>");
  EXPECT_THAT(validity_errors("<e to='a b'><i>a</i><i>b</i></e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<e to='a b'>\n<i>a</i><i>a</i></e>", xsd),
              ElementsAre(HasSubstr("'a' is not unique"), HasSubstr("the IDREF at line 1 refers to no ID")));
  const std::string doctype =
      "<!DOCTYPE e [<!NOTATION png SYSTEM 'png'><!ENTITY p SYSTEM 'p.png' NDATA png>]>";
  EXPECT_THAT(validity_errors(doctype + "<e picture='p'/>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors(doctype + "<e picture='q'/>", xsd),
              ElementsAre(HasSubstr("not an unparsed entity")));
}

TEST(KeySet, KeepsEveryKeyAsItGrows) {
  validation::KeySet keys;
  const auto key = [](int number) { return wide_hash(std::to_string(number)); };
  int inserted = 0;
  int found = 0;
  for (int i = 0; i < 20'000; ++i) inserted += keys.insert(key(i / 2 * 2)) ? 1 : 0;
  for (int i = 0; i < 20'000; ++i) found += keys.contains(key(i)) == (i % 2 == 0) ? 1 : 0;
  EXPECT_EQ(inserted, 10'000);
  EXPECT_EQ(found, 20'000);
  // Keys that share half of their hash are still two keys.
  EXPECT_TRUE(keys.insert({key(0).high, key(0).low + 1}));
}

}  // namespace
}  // namespace sqlxml::test
