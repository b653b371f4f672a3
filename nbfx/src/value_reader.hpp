#pragma once

#include <string>

#include "nbfx/src/records.hpp"
#include "nbfx/src/string_reader.hpp"

namespace sqlxml::nbfx {

inline Record next_record(BinaryInput& in) { return static_cast<Record>(in.byte()); }

Error misplaced(Record record, std::string_view where);

/// Decodes text records (2.2.3). A result is valid until the next read from this or from the input.
class ValueReader {
 public:
  ValueReader(BinaryInput& in, StringReader& strings) : in_(in), strings_(strings) {}

  /// What follows the code of a text record, a whole list included.
  Atom read(Record record);

  /// A text record that may not end an element, with its code.
  Atom read_attribute_value();

  /// The bare value of a record other than a list, as an array has it.
  Atom read_payload(Record type);

 private:
  Atom read_single(Record record);
  Text list();
  Decimal decimal();
  Uuid uuid();
  Text qname();
  /// Of a record that is `first` or one of the two after it, whose lengths have 1, 2 and 4 bytes.
  std::string_view counted_bytes(Record type, Record first);
  Text keep(std::string text);

  BinaryInput& in_;
  StringReader& strings_;
  std::string text_;
};

}  // namespace sqlxml::nbfx
