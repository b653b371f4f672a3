#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(NbfxReader, NamesTheOffsetOfWhatIsWrong) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"78", "the record 0x78 cannot stand here"},
      {"A7", "the record 0xA7 cannot stand here"},
      {"A6", "the record EndListText cannot stand here"},
      {"A4 A4 A6 A6 01", "the record StartListText cannot stand in a list"},
      {"A4 81", "the record ZeroTextWithEndElement cannot stand in a list"},
      {"4000", "a name is empty"},
      {"41 00 0162", "a prefix is empty"},
      {"40 013C 01 01", "\"<\""},
      {"41 0170 0162 01 01", "the prefix \"p\" is not declared"},
      {"9D FFFFFFFF", "a length is negative"},
      {"9D FFFFFF7F 78", "the input is cut short"},
      {"99 01 00", "U+0000"},
      {"02 02 2D2D 01", "comment"},
      {"03 400162 01 8D FFFFFFFF0F", "more than 31 bits"},
  };
  for (const auto& [hex, message] : cases) {
    EXPECT_THAT(error_of([&, hex = hex] { converted(from_hex("400161") + from_hex(hex)); }),
                AllOf(HasSubstr("byte offset 3: "), HasSubstr(message)));
  }
}

TEST(NbfxReader, ResolvesPrefixesByTheirScope) {
  const std::string xml =
      R"(<p:a xmlns:p="u" xmlns="d"><p:a p:b="" xmlns:p="v" xml:lang="en"><a xmlns=""/></p:a><p:a/><a/></p:a>)";
  const std::string binary = converted(xml, {Format::nbfx});
  // MS-BINXML stores the namespace with each name, and refuses one that its declarations contradict.
  EXPECT_EQ(converted(converted(binary, {Format::binxml})), xml);
}

TEST(NbfxReader, ShowsALocalTimeInTheMachinesZone) {
  const Outcome tokyo =
      run(Arguments{"env", "TZ=JST-9"} + sqlxml_with({"convert", "-"}), from_hex("4001619700408EF95B47C888"));
  EXPECT_EQ(tokyo.out, "<a>2006-05-17T09:00:00+09:00</a>");
}

}  // namespace
}  // namespace sqlxml::test
