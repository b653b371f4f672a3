#include "schema/src/validation/value_key.hpp"

#include <cmath>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/wide_hash.hpp"
#include "schema/src/validation/ordered_value.hpp"

namespace sqlxml::validation {
namespace {

void append_decimal(std::string& out, std::string_view text) {
  const bool is_negative = !take(text, '+') && take(text, '-');
  take_while(text, [](char c) { return c == '0'; });
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = take_fraction(text);
  if (is_negative && !(whole.empty() && fraction.empty())) out += '-';
  out += whole;
  if (!fraction.empty()) out.append(".").append(fraction);
}

void append_seconds(std::string& out, const Seconds& seconds) {
  append_bits(out, seconds.whole);
  out += seconds.fraction;
}

void append_ordered(std::string& out, const OrderedValue& value) {
  const Overloaded append{[&](double number) {
                            // NaN equals itself, and the two zeros are one value.
                            if (!std::isnan(number)) append_bits(out, number == 0 ? 0.0 : number);
                          },
                          [&](const Duration& duration) {
                            out += duration.is_negative ? '-' : '+';
                            append_bits(out, duration.months);
                            append_seconds(out, duration.seconds);
                          },
                          [&](const Moment& moment) {
                            out += moment.has_zone ? 'Z' : 'L';
                            append_seconds(out, moment.since_1970);
                          }};
  std::visit(append, value);
}

}  // namespace

void append_key(std::string& out, Primitive primitive, std::string_view text) {
  out += static_cast<char>(primitive);
  // The time 24:00:00 equals 00:00:00, though bounds take it for the end of the day, as other validators do.
  if (primitive == Primitive::time && take(text, "24"))
    return append_ordered(out, read_ordered_value(primitive, "00" + std::string(text)));
  if (has_ordered_values(primitive)) return append_ordered(out, read_ordered_value(primitive, text));
  switch (primitive) {
    case Primitive::boolean: out += text == "true" || text == "1" ? '1' : '0'; break;
    case Primitive::decimal: append_decimal(out, text); break;
    case Primitive::hex_binary: append_decoded(out, text, BinaryEncoding::hex); break;
    case Primitive::base64_binary: append_decoded(out, text, BinaryEncoding::base64); break;
    default: out += text;
  }
}

void append_name_key(std::string& out, Primitive primitive, std::string_view uri,
                     std::string_view local_name) {
  out += static_cast<char>(primitive);
  out.append(local_name).append(" ").append(uri);
}

void end_part(std::string& out, std::size_t start) { append_bits(out, out.size() - start); }

}  // namespace sqlxml::validation
