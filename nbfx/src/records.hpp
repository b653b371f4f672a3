#pragma once

#include <cstdint>
#include <string>

namespace sqlxml::nbfx {

inline constexpr unsigned int31_bits = 31;
inline constexpr std::uint32_t max_int31 = 0x7FFF'FFFF;
inline constexpr int letter_count = 26;
inline constexpr int max_decimal_scale = 28;

/// The record types of MC-NBFX 2.2. A name that ends in `_a` is the first of 26 records, one for each prefix
/// from `a` to `z`. Text records have even codes, and the next odd code is the same record "WithEndElement".
enum class Record : std::uint8_t {
  end_element = 0x01,
  comment = 0x02,
  array = 0x03,
  short_attribute = 0x04,
  attribute = 0x05,
  short_dictionary_attribute = 0x06,
  dictionary_attribute = 0x07,
  short_xmlns = 0x08,
  xmlns = 0x09,
  short_dictionary_xmlns = 0x0A,
  dictionary_xmlns = 0x0B,
  dictionary_attribute_a = 0x0C,
  attribute_a = 0x26,
  short_element = 0x40,
  element = 0x41,
  short_dictionary_element = 0x42,
  dictionary_element = 0x43,
  dictionary_element_a = 0x44,
  element_a = 0x5E,
  zero = 0x80,
  one = 0x82,
  false_text = 0x84,
  true_text = 0x86,
  int8 = 0x88,
  int16 = 0x8A,
  int32 = 0x8C,
  int64 = 0x8E,
  float32 = 0x90,
  float64 = 0x92,
  decimal = 0x94,
  date_time = 0x96,
  chars8 = 0x98,
  chars16 = 0x9A,
  chars32 = 0x9C,
  bytes8 = 0x9E,
  bytes16 = 0xA0,
  bytes32 = 0xA2,
  start_list = 0xA4,
  end_list = 0xA6,
  empty = 0xA8,
  dictionary_text = 0xAA,
  unique_id = 0xAC,
  time_span = 0xAE,
  uuid = 0xB0,
  uint64 = 0xB2,
  boolean = 0xB4,
  unicode8 = 0xB6,
  unicode16 = 0xB8,
  unicode32 = 0xBA,
  qname = 0xBC,
};

constexpr Record operator+(Record record, int steps) {
  return static_cast<Record>(static_cast<int>(record) + steps);
}
constexpr int operator-(Record record, Record first) {
  return static_cast<int>(record) - static_cast<int>(first);
}

constexpr bool is_attribute(Record record) {
  return record >= Record::short_attribute && record < Record::short_element;
}
constexpr bool is_xmlns(Record record) {
  return record >= Record::short_xmlns && record <= Record::dictionary_xmlns;
}
constexpr bool is_element(Record record) {
  return record >= Record::short_element && record < Record::element_a + letter_count;
}

constexpr bool is_text(Record record) {
  return record >= Record::zero && record <= Record::qname + 1 && record != Record::start_list + 1 &&
         record != Record::end_list + 1;
}

// For text records.
constexpr bool ends_element(Record record) { return (record - Record::zero) % 2 == 1; }
constexpr Record with_end(Record record) { return record + 1; }
constexpr Record without_end(Record record) { return ends_element(record) ? record + -1 : record; }

/// Whether an Array record (2.3.3) can hold items of this type.
constexpr bool is_array_type(Record record) {
  return (record >= Record::int16 && record <= Record::date_time) || record == Record::time_span ||
         record == Record::uuid || record == Record::boolean;
}

/// The records for names, which elements and attributes have in the same six forms. `first` has no prefix and
/// a literal name. The next three codes have a prefix, a dictionary name, and both. The other two forms have
/// a one-letter prefix, with a dictionary name or a literal one.
struct NameRecords {
  Record first;
  Record dictionary_a;
  Record plain_a;
};
inline constexpr NameRecords element_records{Record::short_element, Record::dictionary_element_a,
                                             Record::element_a};
inline constexpr NameRecords attribute_records{Record::short_attribute, Record::dictionary_attribute_a,
                                               Record::attribute_a};

/// Chooses among the four records that start at `first`. The xmlns records follow the same pattern.
constexpr Record variant_of(Record first, bool has_prefix, bool uses_dictionary) {
  return first + (has_prefix ? 1 : 0) + (uses_dictionary ? 2 : 0);
}
constexpr bool has_prefix(Record record, Record first) { return (record - first) % 2 == 1; }
constexpr bool uses_dictionary(Record record, Record first) { return record - first >= 2; }

/// The record's name in the specification, or its code in hex if it is reserved.
std::string name_of(Record record);

}  // namespace sqlxml::nbfx
