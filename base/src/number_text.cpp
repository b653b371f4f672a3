#include "base/internal/number_text.hpp"

#include <cmath>
#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/decimal.hpp"
#include "base/internal/numeral.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

constexpr int digits_per_word = 19;

char* write_wide(char* out, Uint128 number) {
  if (number <= std::numeric_limits<std::uint64_t>::max()) {
    return write_lexical(out, static_cast<std::uint64_t>(number));
  }
  const Uint128 word = wide_power_of_ten(digits_per_word);
  return write_padded(write_wide(out, number / word), static_cast<std::uint64_t>(number % word),
                      digits_per_word);
}

char* write_zeros(char* out, std::size_t count) { return std::fill_n(out, count, '0'); }

/// Writes `digits` with the point `scale` places from the right.
char* write_with_point(char* out, std::string_view digits, std::size_t scale) {
  if (scale == 0) return copy_text(out, digits);
  if (scale >= digits.size())
    return copy_text(write_zeros(copy_text(out, "0."), scale - digits.size()), digits);
  out = copy_text(out, digits.substr(0, digits.size() - scale));
  *out++ = '.';
  return copy_text(out, digits.substr(digits.size() - scale));
}

/// Follows .NET, which uses an exponent for a number below 0.0001, and for one that would have to be padded
/// with zeros to more than `plain_digits` digits.
template <class Float>
[[gnu::noinline]] char* write_float(char* out, Float number, int plain_digits) {
  if (std::isnan(number)) return copy_text(out, "NaN");
  if (std::signbit(number)) *out++ = '-';
  if (std::isinf(number)) return copy_text(out, "INF");

  LexicalBuffer buffer;
  char* end =
      std::to_chars(buffer.begin(), buffer.end(), std::abs(number), std::chars_format::scientific).ptr;
  const std::string_view scientific(buffer.data(), end);  // d[.ddd]e+dd
  const std::size_t e = scientific.rfind('e');
  const int exponent =
      (scientific[e + 1] == '-' ? -1 : 1) * parse_integer<int>(scientific.substr(e + 2)).value();
  const int digit_count = e == 1 ? 1 : static_cast<int>(e) - 1;
  if (exponent < -4 || exponent >= std::max(digit_count, plain_digits)) {
    buffer[e] = 'E';
    return copy_text(out, scientific);
  }
  buffer[1] = buffer[0];
  const std::string_view digits(&buffer[1], static_cast<std::size_t>(digit_count));
  const int scale = digit_count - 1 - exponent;
  if (scale < 0) return write_zeros(copy_text(out, digits), static_cast<std::size_t>(-scale));
  return write_with_point(out, digits, static_cast<std::size_t>(scale));
}

}  // namespace

char* write_lexical(char* out, bool truth) { return copy_text(out, truth ? "true" : "false"); }

char* write_lexical(char* out, const Decimal& number) {
  if (number.scale > Decimal::max_digits) {
    throw Error("a Decimal's scale is over 38; pass such a number as text", sqlstate::numeric_out_of_range);
  }
  if (number.negative) *out++ = '-';
  if (number.high == 0 && number.low < eight_digits && number.scale > 0 && number.scale < 8) {
    const std::uint64_t digits = spread_digits(number.low);
    const int whole_size = 8 - number.scale;
    const int zeros = std::min(std::countr_zero(digits) / 8, whole_size - 1);
    const std::uint64_t text = digits + in_each_byte('0');
    store_little_endian(out, text >> (8 * zeros));
    out += whole_size - zeros;
    *out++ = '.';
    store_little_endian(out, text >> (8 * whole_size));
    return out + number.scale;
  }
  if (number.high == 0 && number.scale > 0 && number.scale <= digits_per_word) {
    const std::uint64_t unit = power_of_ten(number.scale);
    out = write_lexical(out, number.low / unit);
    *out++ = '.';
    return write_padded(out, number.low % unit, number.scale);
  }
  LexicalBuffer digits;
  return write_with_point(out, {digits.data(), write_wide(digits.data(), magnitude_of(number))},
                          number.scale);
}

char* write_lexical(char* out, double number) {
  // A fast path for numbers below 10^7 with at most 8 decimals, as most that people type are. Such a decimal
  // has at most 15 digits, so if it converts back to `number`, no shorter one does.
  constexpr auto unit = static_cast<double>(eight_digits);
  const double size = std::abs(number);
  const double rounded_up = size >= 1e-4 && size < 1e7 ? size * unit + 0.5 : 0;
  const auto units = static_cast<std::int64_t>(rounded_up);
  if (static_cast<double>(units) / unit != size) return write_float(out, number, 15);
  if (std::signbit(number)) *out++ = '-';
  out = write_lexical(out, static_cast<std::uint64_t>(units) / eight_digits);
  const std::uint64_t fraction = spread_digits(static_cast<std::uint64_t>(units) % eight_digits);
  store_little_endian(out + 1, fraction + in_each_byte('0'));
  *out = '.';
  return fraction == 0 ? out : out + 9 - std::countl_zero(fraction) / 8;
}

char* write_lexical(char* out, float number) { return write_float(out, number, 7); }

template <std::floating_point Float>
std::optional<Float> parse_float(std::string_view text) {
  if (text == "NaN") return std::numeric_limits<Float>::quiet_NaN();
  if (text == "INF" || text == "+INF") return std::numeric_limits<Float>::infinity();
  if (text == "-INF") return -std::numeric_limits<Float>::infinity();
  if (!Numeral::parse(text)) return std::nullopt;
  take(text, '+');
  Float number{};
  const std::errc error = std::from_chars(text.data(), text.data() + text.size(), number).ec;
  return error == std::errc{} ? std::optional(number) : std::nullopt;
}

template std::optional<float> parse_float(std::string_view);
template std::optional<double> parse_float(std::string_view);

}  // namespace sqlxml
