#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

// The values that SQL rows and XML events have in common. None owns memory.
namespace sqlxml {

using Bytes = std::span<const std::byte>;

enum class BinaryEncoding : std::uint8_t { base64, hex };

/// An exact number of up to 38 digits: (high * 2^64 + low) / 10^scale. Longer numbers are passed as text.
struct Decimal {
  static constexpr int max_digits = 38;

  std::uint64_t low = 0;
  std::uint64_t high = 0;
  std::uint8_t scale = 0;
  std::uint8_t precision = max_digits;  ///< The precision of the value's type, which MS-BINXML records.
  bool negative = false;
};

/// The bytes are in the order of the text form.
struct Uuid {
  std::array<std::uint8_t, 16> bytes{};
};

/// A day of the proleptic Gregorian calendar.
struct Date {
  std::int32_t year = 1;
  std::uint8_t month = 1;
  std::uint8_t day = 1;
};

struct Zone {
  enum class Form : std::uint8_t {
    none,    ///< The value has no zone.
    offset,  ///< Written `+hh:mm`.
    utc,     ///< Written `Z`.
  };
  Form form = Form::none;
  std::int16_t minutes_east = 0;
};

/// A time of day, as a clock in `zone` shows it.
struct Time {
  static constexpr int max_fraction_digits = 12;

  std::uint8_t hour = 0;
  std::uint8_t minute = 0;
  std::uint8_t second = 0;
  std::uint8_t fraction_digits = 0;  ///< The text form is padded to at least this many fraction digits.
  Zone zone{};
  std::uint64_t picoseconds = 0;
};

struct Timestamp {
  Date date{};
  Time time{};
};

}  // namespace sqlxml
