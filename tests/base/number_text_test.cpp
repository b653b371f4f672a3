#include <bit>
#include <cmath>
#include <random>

#include "base/internal/decimal.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(FloatText, IsLaidOutAsDotNetDoes) {
  for (const char* text :
       {"0", "-0", "100", "100000000000000", "1E+15", "1234567890123456", "1.2345678901234568E+17", "0.0001",
        "1E-05", "1.5E-07", "0.1", "0.30000000000000004", "-12.5", "1.7976931348623157E+308", "5E-324"}) {
    EXPECT_EQ(to_string(Atom(std::strtod(text, nullptr))), text);
  }
  for (const char* text : {"1000000", "1E+07", "16777216", "0.1", "3.4028235E+38", "1E-45"}) {
    EXPECT_EQ(to_string(Atom(std::strtof(text, nullptr))), text);
  }
  EXPECT_EQ(to_string(Atom(HUGE_VAL)), "INF");
  EXPECT_EQ(to_string(Atom(-HUGE_VALF)), "-INF");
  EXPECT_EQ(to_string(Atom(-std::nan(""))), "NaN");
}

TEST(FloatText, ReadsBackInTheCLibraryAndHasTheDigitsOfFmt) {
  const auto digits_of = [](std::string text) {
    text = text.substr(0, text.find_first_of("eE"));
    std::erase_if(text, [](char c) { return c == '.' || c == '-'; });
    text.erase(0, text.find_first_not_of('0'));
    return text.erase(text.find_last_not_of('0') + 1);
  };
  std::mt19937_64 random(1);
  for (int i = 0; i < 200'000; ++i) {
    const double number =
        i % 2 == 0 ? std::bit_cast<double>(random())
                   : static_cast<double>(random() >> (random() % 64)) / std::pow(10.0, random() % 22);
    if (!std::isfinite(number)) continue;
    const std::string text = to_string(Atom(number));
    ASSERT_EQ(std::strtod(text.c_str(), nullptr), number) << text;
    ASSERT_EQ(digits_of(text), digits_of(fmt::format("{}", number)));
  }
}

TEST(DecimalText, KeepsItsScale) {
  EXPECT_EQ(to_string(Atom(make_decimal(false, 1500, 3))), "1.500");
  EXPECT_EQ(to_string(Atom(make_decimal(true, 5, 2))), "-0.05");
  EXPECT_EQ(to_string(Atom(make_decimal(false, 7, 38))), "0." + std::string(37, '0') + "7");
  EXPECT_EQ(to_string(Atom(make_decimal(false, wide_power_of_ten(37) + 1, 1))),
            "1" + std::string(36, '0') + ".1");
  EXPECT_ERROR(to_string(Atom(Decimal{.scale = 200})), "scale is over 38");
}

TEST(NumberText, HasTheDigitsThatFmtGives) {
  check_property(20'000, [] {
    const std::int64_t units = *rc::gen::resize(100, rc::gen::arbitrary<std::int64_t>()) >>
                               *rc::gen::resize(100, rc::gen::inRange(0, 64));
    const int scale = *rc::gen::resize(100, rc::gen::inRange(1, 12));
    const std::uint64_t unit = power_of_ten(scale);
    const std::string fixed = fmt::format("{}{}.{:0{}}", units < 0 ? "-" : "", magnitude_of(units) / unit,
                                          magnitude_of(units) % unit, scale);
    RC_ASSERT(to_string(units) == fmt::format("{}", units));
    RC_ASSERT(to_string(make_decimal(units < 0, magnitude_of(units), scale)) == fixed);
    const double number = std::stod(fixed);
    if (std::abs(number) >= 1e-4 && std::abs(number) < 1e15)
      RC_ASSERT(to_string(number) == fmt::format("{}", number));
  });
}

}  // namespace
}  // namespace sqlxml::test
