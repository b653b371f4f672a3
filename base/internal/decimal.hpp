#pragma once

#include <array>
#include <cstdint>

#include "sqlxml/base/scalars.hpp"

// 128-bit arithmetic for Decimal.
namespace sqlxml {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

inline constexpr std::array<Uint128, Decimal::max_digits + 1> powers_of_ten = [] {
  std::array<Uint128, Decimal::max_digits + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

/// For exponents up to 38.
constexpr Uint128 wide_power_of_ten(int exponent) {
  return powers_of_ten[static_cast<std::size_t>(exponent)];
}

/// For exponents up to 19.
constexpr std::uint64_t power_of_ten(int exponent) {
  return static_cast<std::uint64_t>(wide_power_of_ten(exponent));
}

constexpr std::uint64_t magnitude_of(std::int64_t number) {
  return number < 0 ? 0 - static_cast<std::uint64_t>(number) : static_cast<std::uint64_t>(number);
}

constexpr Uint128 magnitude_of(const Decimal& number) { return Uint128{number.high} << 64U | number.low; }

constexpr Decimal make_decimal(bool negative, Uint128 magnitude, int scale,
                               int precision = Decimal::max_digits) {
  return {.low = static_cast<std::uint64_t>(magnitude),
          .high = static_cast<std::uint64_t>(magnitude >> 64U),
          .scale = static_cast<std::uint8_t>(scale),
          .precision = static_cast<std::uint8_t>(precision),
          .negative = negative};
}

/// Drops zeros from the end of the fraction, down to `min_scale` digits.
constexpr Decimal trim_fraction(const Decimal& number, int min_scale) {
  Uint128 magnitude = magnitude_of(number);
  int scale = number.scale;
  for (; scale > min_scale && magnitude % 10 == 0; --scale) magnitude /= 10;
  return make_decimal(number.negative, magnitude, scale, number.precision);
}

}  // namespace sqlxml
