#pragma once

#include <array>
#include <optional>

#include "base/internal/output_buffer.hpp"
#include "nbfx/src/records.hpp"
#include "nbfx/src/string_writer.hpp"

namespace sqlxml::nbfx {

inline void put_record(OutputBuffer& out, Record record) { out.put(static_cast<char>(record)); }

/// Writes a MultiByteInt31 (MC-NBFX 2.1.2). Throws if `number` has more than 31 bits.
void put_int31(OutputBuffer& out, std::size_t number);

/// Writes a String (2.1.3): a length, and then UTF-8.
void put_string(OutputBuffer& out, std::string_view string);

/// A value in a record of fixed size.
struct FixedValue {
  Record type;
  std::uint8_t size = 0;
  std::array<char, 16> payload{};
};

/// Encodes `atom` in the fixed-size record of its type. Returns nullopt if no such record reads back as the
/// same text.
std::optional<FixedValue> fixed_value_of(const Atom& atom);

enum class Then { go_on, end_element };

/// Writes the smallest text record that keeps both the value's text and its kind.
void put_value(OutputBuffer& out, const Atom& atom, const StringWriter& strings, Then then = Then::go_on);

}  // namespace sqlxml::nbfx
