#include "base/internal/line_reader.hpp"
#include "base/internal/messages.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::vector<std::string> lines_of(std::string_view text) {
  StringSource source(text);
  LineReader reader(source);
  std::vector<std::string> lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

TEST(LineReader, ReadsLinesAsPeopleSaveThem) {
  for (const std::string& text : {std::string("a\né\n"), std::string("a\r\né"), from_hex("EFBBBF 61 0A C3A9"),
                                  from_hex("FFFE 6100 0D00 0A00 E900"), from_hex("0061 000A 00E9 000A")}) {
    EXPECT_THAT(lines_of(text), ElementsAre("a", "é")) << to_hex(text);
  }
}

TEST(LineReader, KeepsACarriageReturnInAFileOfLineFeeds) {
  EXPECT_THAT(lines_of("a\n\nb\r\n"), ElementsAre("a", "", "b\r"));
}

TEST(LineReader, ReadsALineLongerThanItsBuffer) {
  const std::string line(1'000'000, 'x');
  EXPECT_TRUE(lines_of(line + "\ny") == (std::vector<std::string>{line, "y"}));
}

TEST(LineReader, GivesTheOffsetOfBrokenUtf16) {
  EXPECT_ERROR(lines_of(from_hex("FFFE 6100 00DC")), "byte offset 5: the text is not valid UTF-16LE");
}

TEST(InputBuffer, DoesNotAllocateForBytesThatNeverCome) {
  StringSource source("abc");
  EXPECT_EQ(InputBuffer(source).peek(std::size_t{1} << 50U), "abc");
}

TEST(Messages, StayOnOneLine) { EXPECT_EQ(quote_name("a\"\n\x1B\xFFé"), R"("a""\x0A\x1B\xFFé")"); }

TEST(Messages, SuggestOnlyWhatIsClose) {
  const std::vector<std::string> names{"Album", "Artist", "id"};
  EXPECT_EQ(did_you_mean("ablum", names), R"(; did you mean "Album"?)");
  EXPECT_EQ(did_you_mean("Customer", names), "");
  EXPECT_EQ(did_you_mean("xy", names), "");
}

}  // namespace
}  // namespace sqlxml::test
