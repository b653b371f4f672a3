#include "clr/src/round_trip_form.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"

namespace sqlxml::clr {
namespace {

constexpr int short_digit_count = 15;
constexpr int long_digit_count = 17;

std::string_view mantissa_of(std::string_view number) { return number.substr(0, number.find('E')); }

std::ptrdiff_t count_significant_digits(std::string_view number) {
  take_while(number, [](char c) { return c == '-' || c == '0' || c == '.'; });
  return std::ranges::count_if(mantissa_of(number), is_digit);
}

std::string_view general_form(double number, int digit_count, LexicalBuffer& buffer) {
  char* end =
      std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::general, digit_count).ptr;
  std::replace(buffer.data(), end, 'e', 'E');
  return {buffer.data(), end};
}

/// Formats with 17 digits. .NET rounds a tie away from zero, whereas to_chars rounds it to an even digit.
/// Ties are common in coordinates that were once single-precision.
std::string_view long_form(double number, LexicalBuffer& buffer) {
  constexpr int digits_to_see_a_tie = 40;
  const std::string_view exact = general_form(number, digits_to_see_a_tie, buffer);
  // The exact decimal form of a fraction of several bits ends in 25 or 75. Both rules round 75 up, so only 25
  // needs correcting.
  if (count_significant_digits(exact) != long_digit_count + 1 || !mantissa_of(exact).ends_with("25")) {
    return general_form(number, long_digit_count, buffer);
  }
  const std::size_t five = mantissa_of(exact).size() - 1;
  buffer[five - 1] = '3';
  std::ranges::copy(exact.substr(five + 1), &buffer[five]);
  return exact.substr(0, exact.size() - 1);
}

}  // namespace

std::string_view round_trip_form(double number, LexicalBuffer& buffer) {
  const std::string_view shortest = lexical_form(number, buffer);
  return count_significant_digits(shortest) <= short_digit_count ? shortest : long_form(number, buffer);
}

}  // namespace sqlxml::clr
