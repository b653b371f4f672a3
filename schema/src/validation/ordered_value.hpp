#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <variant>

#include "base/internal/decimal.hpp"
#include "schema/src/validation/primitive.hpp"

// The values of floats, durations, dates and times, and their partial orders (XML Schema 1.0 Part 2, 3.2.4 to
// 3.2.14). Xerces's own comparisons round a float to a double, and drop a duration's fraction of a second.
namespace sqlxml::validation {

/// A count of seconds. Comparing the members in turn gives the order of the numbers.
struct Seconds {
  Int128 whole = 0;
  std::string fraction{};  ///< The digits after the point, without trailing zeros.
};

struct Duration {
  bool is_negative = false;  ///< Never for a duration of zero.
  Int128 months = 0;
  Seconds seconds{};
};

/// The instant at which a date or a time starts. It is in UTC if it has a zone.
struct Moment {
  Seconds since_1970{};
  bool has_zone = false;
};

/// An xs:float is rounded to a float first.
using OrderedValue = std::variant<double, Duration, Moment>;

/// Whether the values of `primitive` are OrderedValues.
bool has_ordered_values(Primitive primitive);

/// `text` must be normalized and valid.
OrderedValue read_ordered_value(Primitive primitive, std::string_view text);

/// Both must be of one primitive type.
std::partial_ordering compare(const OrderedValue& a, const OrderedValue& b);

/// Consumes a point and its digits, if they are there, and returns the digits without trailing zeros.
std::string_view take_fraction(std::string_view& text);

}  // namespace sqlxml::validation
