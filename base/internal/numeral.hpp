#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/internal/decimal.hpp"

namespace sqlxml {

/// A view of a decimal literal of any length, such as -12.50 or 1E+300. The text must outlive it. The mapping
/// only measures and pads numbers, so working on the digits saves converting to a big-number type and back.
class Numeral {
 public:
  static std::optional<Numeral> parse(std::string_view text);

  /// Compares by value, so 1.50 equals 15E-1.
  bool operator==(const Numeral& other) const;

  bool is_zero() const { return highest_power_ < lowest_power_; }
  bool is_negative() const { return has_minus_ && !is_zero(); }

  /// The least n for which the magnitude is below 10^n: 2 for 12.5, and -1 for 0.05. It must not be zero.
  std::int64_t order() const { return highest_power_ + 1; }
  /// The least scale that loses no digit: 1 for 12.50, and -2 for 300. The number must not be zero.
  std::int64_t needed_scale() const { return -lowest_power_; }
  /// The digits after the point as written, trailing zeros included.
  std::int64_t written_scale() const;

  /// Returns the magnitude times 10^scale. The caller must know that this is whole and has at most 38 digits.
  Uint128 scaled(std::int64_t scale) const;
  /// Appends the number without an exponent, with `scale` digits after the point.
  void append_fixed(std::string& out, std::int64_t scale) const;

 private:
  /// The digit that multiplies 10^power.
  char digit(std::int64_t power) const;

  std::string_view whole_;
  std::string_view fraction_;
  std::int64_t exponent_ = 0;
  std::int64_t highest_power_ = 0;
  std::int64_t lowest_power_ = 0;
  bool has_minus_ = false;
};

}  // namespace sqlxml
