#include "sqlxml/mapping/lexical_value.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string text_as(const Value& value, std::string_view type) {
  return to_xml_text(value, SqlType::parse(type));
}

TEST(Cast, TakesAnyValueThatFitsExactly) {
  EXPECT_EQ(text_as(0.1, "DECIMAL(3,2)"), "0.10");
  EXPECT_EQ(text_as(-0.0, "DECIMAL(3,2)"), "0.00");
  EXPECT_EQ(text_as(1e20, "DECIMAL(25,2)"), "100000000000000000000.00");
  EXPECT_EQ(text_as(Decimal{.low = 1500, .scale = 3}, "DECIMAL(2,1)"), "1.5");
  EXPECT_EQ(text_as(7, "DECIMAL(3,2)"), "7.00");
  EXPECT_EQ(text_as(3.0, "SMALLINT"), "3");
  EXPECT_EQ(text_as(0.1, "REAL"), "0.1");
  EXPECT_EQ(text_as(1, "BOOLEAN"), "true");
  EXPECT_EQ(text_as(Date{2024, 2, 29}, "TIMESTAMP(0) WITH TIME ZONE"), "2024-02-29T00:00:00+00:00");
  EXPECT_EQ(text_as(Interval{.months = -14}, "VARCHAR"), "-P1Y2M");
  EXPECT_EQ(text_as(Interval{.seconds = 1, .picoseconds = -1}, "INTERVAL SECOND(1,12)"), "PT0.999999999999S");
}

TEST(Cast, NeverRoundsCutsOrPads) {
  EXPECT_ERROR(text_as(0.1 + 0.2, "DECIMAL(10,2)"),
               "the value 0.30000000000000004 does not fit DECIMAL(10,2)");
  EXPECT_ERROR(text_as(10.0, "DECIMAL(3,2)"), "22003");
  EXPECT_ERROR(text_as(3.5, "INTEGER"), "22003");
  EXPECT_ERROR(text_as((std::int64_t{1} << 53) + 1, "DOUBLE PRECISION"), "22003");
  EXPECT_ERROR(text_as(0.123456789012, "REAL"), "22003");
  EXPECT_ERROR(text_as(2, "BOOLEAN"), "does not fit");
  EXPECT_ERROR(text_as("ab", "CHAR(3)"), "22026");
  EXPECT_ERROR(text_as("2024-01-01 00:00:01", "DATE"), "22008");
  EXPECT_ERROR(text_as("10:00:00+01:00", "TIME"), "22008");
}

TEST(Cast, GivesADoubleTheDigitsThatItWasMadeFrom) {
  check_property(5000, [] {
    const auto units = *rc::gen::inRange<std::int64_t>(0, 999'999'999'999'999);
    const int scale = *rc::gen::inRange(1, 20);
    std::string text = fmt::format("{:0{}}", units, scale + 1);
    text.insert(text.size() - static_cast<std::size_t>(scale), ".");
    RC_ASSERT(text_as(std::stod(text), fmt::format("DECIMAL(38,{})", scale)) == text);
  });
}

TEST(InvalidChars, EscapingIsReversibleAndValid) {
  const MappingOptions options{.invalid_chars = InvalidChars::escape};
  const SqlType type = SqlType::parse("VARCHAR");
  check_property(3000, [&] {
    const std::string text =
        *rc::gen::scale(0.15, text_made_of({"_x", "_", "x", "000B", "005F", "01F4E6", "\v",
                                            std::string(1, '\0'), "\xEF\xBF\xBF", "é", "&"}));
    const std::string parsed = xpath("<a>" + to_xml_text(text, type, options) + "</a>", "/a");
    std::string storage;
    RC_ASSERT(std::get<std::string_view>(from_lexical(parsed, type, storage, options)) == text);
  });
}

TEST(RowBatch, KeepsCopiesOfAllThatARowViews) {
  RowBatch batch(2);
  {
    std::string text(100'000, 'a');
    const std::array<Value, 2> members{std::string_view(text).substr(0, 3), Null{}};
    batch.add_row({text, members_of(members)});
    text.assign(text.size(), 'z');
  }
  EXPECT_EQ(std::get<std::string_view>(batch.row(0)[0]), std::string(100'000, 'a'));
  EXPECT_EQ(text_as(batch.row(0)[1], "VARCHAR ARRAY"), R"(<element>aaa</element><element xsi:nil="true"/>)");
  EXPECT_ERROR(batch.add_row({1}), "1 values for 2 columns");
}

}  // namespace
}  // namespace sqlxml::test
