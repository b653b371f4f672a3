#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string utf16_of(std::string_view ascii) {
  std::string hex = fmt::format("{:02X}", ascii.size());
  for (const char c : ascii) hex += fmt::format("{:02X}00", static_cast<int>(c));
  return hex;
}

void expect_tokens(std::string_view xml, const std::vector<std::string>& tokens) {
  const std::string expected = from_hex(fmt::format("DFFF 01 B004 {}", fmt::join(tokens, " ")));
  EXPECT_EQ(to_hex(converted(xml, {Format::binxml, BinXmlVersion::v1})), to_hex(expected));
  EXPECT_EQ(converted(expected), xml);
}

TEST(MsBinXml, Example_3_1_Document) {
  expect_tokens("<root>\n\t<?pi text?>\n\t<!--comment-->\n</root>",
                {"F0" + utf16_of("root"), "EF 00 00 01", "F8 01", "11" + utf16_of("\n\t"),
                 "F0" + utf16_of("pi"), "F4 02" + utf16_of("text"), "11" + utf16_of("\n\t"),
                 "F3" + utf16_of("comment"), "11" + utf16_of("\n"), "F7"});
}

TEST(MsBinXml, Example_3_2_Names) {
  expect_tokens(
      R"(<prefix:localName xmlns:prefix="ns"/>)",
      {"F0" + utf16_of("ns"), "F0" + utf16_of("prefix"), "F0" + utf16_of("localName"), "EF 01 02 03", "F8 01",
       "F0" + utf16_of("xmlns:prefix"), "EF 00 04 00", "F6 02", "11" + utf16_of("ns"), "F5", "F7"});
}

}  // namespace
}  // namespace sqlxml::test
