// The fast path for literals may decline any text, but must agree with `from_lexical` on all that it takes.
#include "mapping/src/plain_literal.hpp"

#include <random>

#include "mapping/internal/cast.hpp"
#include "sqlxml/mapping/lexical_value.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// Returns whether the fast path took the text.
bool expect_plain_agrees(const std::string& text, const SqlType& type, const MappingOptions& options = {}) {
  RowBatch batch(1);
  Value quick;
  if (!read_plain_literal(text, type, options, batch, quick)) return false;
  std::string storage;
  const Value general = from_lexical(text, type, storage, options);
  std::string quick_text;
  std::string general_text;
  EXPECT_EQ(quick.index(), general.index()) << text;
  EXPECT_EQ(text_of(quick, quick_text), text_of(general, general_text)) << text << " as " << to_sql(type);
  if (const auto* decimal = std::get_if<Decimal>(&quick)) {
    EXPECT_EQ(decimal->precision, std::get<Decimal>(general).precision);
  }
  return true;
}

TEST(PlainLiterals, AgreeWithTheGeneralPathAtEveryBoundary) {
  const Arguments texts = words(
                              "0 -0 +1 007 - . 1. .5 -0.00 1.5 1.50 1.500 999.99 1000.00 -999.99 1e3 1.5x "
                              "--1 1.2.3 255 256 -1 32767 32768 "
                              "-32768 -32769 99999 100000 999999999999999999 9223372036854775808 "
                              "9007199254740993 0.1 NaN ab éé abcd a_x000B_ "
                              "2024-02-29 2023-02-29 0000-01-01 2024-02-29Z 2024-02-29T23:59:59 "
                              "2024-02-29T24:00:00 2024-02-29T23:59:60 "
                              "2024-02-29T01:02:03.120 2024-02-29T01:02:03.1234 2024-02-29T01:02:03Z "
                              "2024-02-29T01:02:03+05:30 2024-02-29T01:02") +
                          Arguments{"", " 1", "1 ", "2024-02-29 01:02:03"};
  for (const std::string_view name :
       {"SMALLINT", "BIGINT", "TINYINT UNSIGNED", "DECIMAL(5,2)", "DECIMAL(5,0)", "DECIMAL(38,2)",
        "DOUBLE PRECISION", "CHAR(2)", "VARCHAR(9)", "DATE", "TIMESTAMP(3)", "TIMESTAMP(3) WITH TIME ZONE"}) {
    const SqlType type = SqlType::parse(name);
    EXPECT_GT(std::ranges::count_if(texts,
                                    [&](const std::string& text) { return expect_plain_agrees(text, type); }),
              0)
        << name;
    for (const std::string& text : texts)
      expect_plain_agrees(text, type, {.compat = Compat::dotnet, .invalid_chars = InvalidChars::escape});
  }
  for (const std::string& text : texts) {
    for (const std::string_view name : {"REAL", "DECIMAL", "DECIMAL(50,2)"})
      expect_plain_agrees(text, SqlType::parse(name));
  }
}

TEST(PlainLiterals, RoundFloatsAsTheCLibraryDoes) {
  std::mt19937_64 random(1);
  RowBatch batch(1);
  for (int i = 0; i < 20'000; ++i) {
    std::string text = fmt::format("{:016}", random() % (std::uint64_t{1} << 53U));
    text.insert(1 + random() % 15, ".");
    Value value;
    ASSERT_TRUE(read_plain_literal(text, FloatType{}, {}, batch, value)) << text;
    ASSERT_EQ(std::get<double>(value), std::strtod(text.c_str(), nullptr)) << text;
  }
}

}  // namespace
}  // namespace sqlxml::test
