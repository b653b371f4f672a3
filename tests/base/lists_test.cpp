#include "base/internal/lists.hpp"

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(Lists, MatchOnlyWholeWords) {
  for (const char* word : {"NCHAR", "CHAR", "CHR"}) EXPECT_TRUE(is_one_of(word, "NCHAR CHAR CHR")) << word;
  for (const char* word : {"", " ", "HAR", "CH", "char", "NCHAR CHAR"})
    EXPECT_FALSE(is_one_of(word, "NCHAR CHAR CHR")) << word;
}

TEST(Lists, MatchPhrasesBetweenOtherSeparators) {
  EXPECT_TRUE(is_one_of("DOUBLE PRECISION", "REAL|DOUBLE PRECISION", '|'));
  EXPECT_FALSE(is_one_of("DOUBLE", "REAL|DOUBLE PRECISION", '|'));
}

TEST(Lists, CanIgnoreTheCaseOfTheWord) {
  EXPECT_TRUE(is_one_of_in_any_case("Char", "NCHAR CHAR"));
  EXPECT_FALSE(is_one_of_in_any_case("Chars", "NCHAR CHAR"));
}

TEST(Lists, FindAnItemOfAContainer) {
  const std::vector<std::string> items{"a b", "c"};
  EXPECT_TRUE(has_item(items, std::string_view("a b")));
  EXPECT_FALSE(has_item(items, std::string_view("a")));
}

}  // namespace
}  // namespace sqlxml::test
