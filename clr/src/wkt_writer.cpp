#include <algorithm>
#include <cmath>
#include <utility>

#include "base/src/ascii.hpp"
#include "clr/src/wkt.hpp"
#include "xml/src/lexical.hpp"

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

/// .NET rounds a tie away from zero, where to_chars rounds it to an even digit. Ties are common in
/// coordinates that were once of single precision.
std::string_view long_form(double number, LexicalBuffer& buffer) {
  constexpr int digits_to_see_a_tie = 40;
  const std::string_view exact = general_form(number, digits_to_see_a_tie, buffer);
  // In decimal, a fraction of several bits ends in 25 or 75, and both rules round 75 up.
  if (count_significant_digits(exact) != long_digit_count + 1 || !mantissa_of(exact).ends_with("25")) {
    return general_form(number, long_digit_count, buffer);
  }
  const std::size_t five = mantissa_of(exact).size() - 1;
  buffer[five - 1] = '3';
  std::ranges::copy(exact.substr(five + 1), &buffer[five]);
  return exact.substr(0, exact.size() - 1);
}

/// The .NET Framework's round-trip format: 15 digits if they read back, and otherwise 17, never 16.
std::string_view round_trip_form(double number, LexicalBuffer& buffer) {
  const std::string_view shortest = lexical_form(number, buffer);
  return count_significant_digits(shortest) <= short_digit_count ? shortest : long_form(number, buffer);
}

class WktWriter {
 public:
  WktWriter(std::string& out, WktSpelling spelling, Dimensions dimensions)
      : out_(out), is_iso_(spelling == WktSpelling::iso), dimensions_(dimensions) {}

  void write_shape(Shape shape, std::optional<ShapeKind> plain_type) {
    if (shape.type() != plain_type) {
      out_ += keyword_of(shape.type());
      if (shape.type() == ShapeKind::full_globe) return;
      out_ += is_iso_ ? iso_tag() : " ";
    }
    if (shape.part_count() > 0) {
      write_list(shape.parts(), [&](Shape part) { write_shape(part, plain_part_of(shape.type())); });
    } else if (!shape.points().empty()) {
      write_list(shape.points(), [&](const Point& point) { write_point(point); });
    } else {
      out_ += "EMPTY";
    }
  }

 private:
  std::string_view iso_tag() const {
    if (dimensions_.has_z) return dimensions_.has_m ? " ZM " : " Z ";
    return dimensions_.has_m ? " M " : " ";
  }

  template <class Items, class WriteItem>
  void write_list(const Items& items, WriteItem write_item) {
    std::string_view separator = "(";
    for (const auto& item : items) {
      out_ += std::exchange(separator, ", ");
      write_item(item);
    }
    out_ += ')';
  }

  void write_point(const Point& point) {
    write_number(point.x);
    write_next_number(point.y);
    const bool writes_m = is_iso_ ? dimensions_.has_m : !std::isnan(point.m);
    const bool writes_z = is_iso_ ? dimensions_.has_z : writes_m || !std::isnan(point.z);
    if (writes_z) write_next_number(point.z);
    if (writes_m) write_next_number(point.m);
  }

  void write_next_number(double number) {
    out_ += ' ';
    write_number(number);
  }

  void write_number(double number) {
    LexicalBuffer buffer;
    if (is_iso_) {
      out_ += lexical_form(number, buffer);
    } else {
      out_ += std::isnan(number) ? "NULL" : round_trip_form(number, buffer);
    }
  }

  std::string& out_;
  bool is_iso_;
  Dimensions dimensions_;
};

}  // namespace

void append_wkt(std::string& out, const ShapeTree& shapes, WktSpelling spelling) {
  WktWriter(out, spelling, shapes.dimensions()).write_shape(shapes.root(), std::nullopt);
}

}  // namespace sqlxml::clr
