#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstring>
#include <optional>
#include <string_view>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "sqlxml/base/scalars.hpp"

// Numbers and booleans in their XML Schema lexical forms.
namespace sqlxml {

/// No `write_lexical` writes more than this.
inline constexpr std::size_t max_lexical_bytes = 80;
using LexicalBuffer = std::array<char, max_lexical_bytes>;

inline constexpr std::array<char, 200> digit_pairs = [] {
  std::array<char, 200> pairs{};
  for (std::size_t i = 0; i < 100; ++i) {
    pairs[2 * i] = static_cast<char>('0' + i / 10);
    pairs[2 * i + 1] = static_cast<char>('0' + i % 10);
  }
  return pairs;
}();

inline char* write_two_digits(char* out, std::size_t number) {
  std::memcpy(out, &digit_pairs[2 * (number % 100)], 2);
  return out + 2;
}

/// Writes the last `width` digits of `number`, with leading zeros.
inline char* write_padded(char* out, std::uint64_t number, int width) {
  int left = width;
  for (; left >= 2; left -= 2) {
    write_two_digits(out + left - 2, number);
    number /= 100;
  }
  if (left == 1) *out = static_cast<char>('0' + number % 10);
  return out + width;
}

inline constexpr std::uint64_t eight_digits = 100'000'000;

/// Returns the eight decimal digits of a number below 10^8, one in each byte, with the most significant in
/// the lowest byte. It splits the number into two groups of four digits, then four of two, then eight of one.
/// Each step divides all groups at once by a multiplication, so there is no branch to mispredict.
constexpr std::uint64_t spread_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10'000 | (number % 10'000) << 32U;
  const std::uint64_t hundreds = (fours * 10'486 >> 20U) & 0x0000'007F'0000'007FU;
  const std::uint64_t twos = hundreds | (fours - hundreds * 100) << 16U;
  const std::uint64_t tens = (twos * 103 >> 10U) & 0x000F'000F'000F'000FU;
  return tens | (twos - tens * 10) << 8U;
}

/// Writes an integer. It may overwrite up to seven bytes past the end that it returns.
template <std::integral Integer>
char* write_lexical(char* out, Integer number) {
  constexpr std::size_t max_integer_bytes = 20;
  if (static_cast<std::uint64_t>(number) >= eight_digits)
    return std::to_chars(out, out + max_integer_bytes, number).ptr;
  const std::uint64_t digits = spread_digits(static_cast<std::uint64_t>(number));
  const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56U) / 8;
  store_little_endian(out, (digits + in_each_byte('0')) >> (8 * zeros));
  return out + 8 - zeros;
}

char* write_lexical(char* out, bool truth);

/// Keeps trailing zeros, so 1.50 stays 1.50. Throws if the scale is over 38.
char* write_lexical(char* out, const Decimal& number);

/// Writes the fewest digits that parse back to the same value, in .NET's layout: 100, 1E+15, 1E-05, -0, INF,
/// NaN.
char* write_lexical(char* out, double number);
char* write_lexical(char* out, float number);

/// Parses all of `text` as an integer with an optional minus sign. Returns nullopt if it is not one, or is
/// out of range.
template <std::integral Integer>
std::optional<Integer> parse_integer(std::string_view text) {
  Integer number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

/// A number such as `-12.50`: it has no plus sign or exponent, and any point has digits on both sides.
template <class Magnitude>
struct PlainNumber {
  bool is_negative = false;
  Magnitude digits = 0;
  int scale = 0;
};

/// Returns nullopt if `text` has another form, or has more than `max_size` characters after its sign.
/// `Magnitude` must have room for that many digits.
template <class Magnitude, std::size_t max_size>
std::optional<PlainNumber<Magnitude>> parse_plain_number(std::string_view text) {
  PlainNumber<Magnitude> number{.is_negative = take(text, '-')};
  if (text.size() > max_size) return std::nullopt;
  const auto add_digit = [&](char c) {
    if (is_digit(c)) number.digits = number.digits * 10 + static_cast<unsigned>(c - '0');
    return is_digit(c);
  };
  if (take_while(text, add_digit).empty()) return std::nullopt;
  if (text.size() > 1 && take(text, '.')) number.scale = static_cast<int>(take_while(text, add_digit).size());
  return text.empty() ? std::optional(number) : std::nullopt;
}

/// The same for a number whose digits fit 63 bits.
using ShortNumber = PlainNumber<std::uint64_t>;
inline std::optional<ShortNumber> parse_short_number(std::string_view text) {
  return parse_plain_number<std::uint64_t, 18>(text);
}

/// Parses an xs:double or xs:float literal to the nearest value. Returns nullopt if it is malformed,
/// overflows, or underflows to zero.
template <std::floating_point Float>
std::optional<Float> parse_float(std::string_view text);

}  // namespace sqlxml
