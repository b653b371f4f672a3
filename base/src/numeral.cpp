#include "base/internal/numeral.hpp"

#include <iterator>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {
namespace {

/// Consumes a leading + or -, and returns true if it was a minus.
bool take_sign(std::string_view& text) { return !take(text, '+') && take(text, '-'); }

}  // namespace

std::optional<Numeral> Numeral::parse(std::string_view text) {
  Numeral numeral;
  numeral.has_minus_ = take_sign(text);
  numeral.whole_ = take_digits(text);
  if (take(text, '.')) numeral.fraction_ = take_digits(text);
  if (numeral.whole_.empty() && numeral.fraction_.empty()) return std::nullopt;
  if (take(text, 'E') || take(text, 'e')) {
    const bool is_negative = take_sign(text);
    // The exponent is limited to 16 bits, so that a short literal cannot expand to a huge number of digits.
    const std::optional<std::uint16_t> exponent = parse_integer<std::uint16_t>(take_digits(text));
    if (!exponent) return std::nullopt;
    numeral.exponent_ = is_negative ? -*exponent : *exponent;
  }
  if (!text.empty()) return std::nullopt;

  std::int64_t& high = numeral.highest_power_;
  std::int64_t& low = numeral.lowest_power_;
  high = numeral.exponent_ + std::ssize(numeral.whole_) - 1;
  low = numeral.exponent_ - std::ssize(numeral.fraction_);
  while (high >= low && numeral.digit(high) == '0') --high;
  while (high >= low && numeral.digit(low) == '0') ++low;
  return numeral;
}

bool Numeral::operator==(const Numeral& other) const {
  if (is_zero() || other.is_zero()) return is_zero() == other.is_zero();
  if (has_minus_ != other.has_minus_ || highest_power_ != other.highest_power_ ||
      lowest_power_ != other.lowest_power_)
    return false;
  for (std::int64_t power = lowest_power_; power <= highest_power_; ++power) {
    if (digit(power) != other.digit(power)) return false;
  }
  return true;
}

std::int64_t Numeral::written_scale() const {
  return std::max<std::int64_t>(0, std::ssize(fraction_) - exponent_);
}

Uint128 Numeral::scaled(std::int64_t scale) const {
  Uint128 magnitude = 0;
  for (std::int64_t power = highest_power_; !is_zero() && power >= -scale; --power) {
    magnitude = magnitude * 10 + static_cast<unsigned>(digit(power) - '0');
  }
  return magnitude;
}

void Numeral::append_fixed(std::string& out, std::int64_t scale) const {
  if (is_negative()) out += '-';
  for (std::int64_t power = is_zero() ? 0 : std::max<std::int64_t>(0, highest_power_); power >= -scale;
       --power) {
    if (power == -1) out += '.';
    out += digit(power);
  }
}

char Numeral::digit(std::int64_t power) const {
  const std::int64_t place = power - exponent_;
  if (place >= std::ssize(whole_) || -place > std::ssize(fraction_)) return '0';
  return place >= 0 ? whole_[whole_.size() - 1 - static_cast<std::size_t>(place)]
                    : fraction_[static_cast<std::size_t>(-place - 1)];
}

}  // namespace sqlxml
