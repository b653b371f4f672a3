#pragma once

#include <string>

#include "nbfx/src/records.hpp"
#include "nbfx/src/string_reader.hpp"

namespace sqlxml::nbfx {

inline Record next_record(BinaryInput& in) { return static_cast<Record>(in.byte()); }

Error misplaced(Record record, std::string_view where);

/// Decodes text records (MC-NBFX 2.2.3). A result is valid until the next read, either through this object or
/// directly from the input.
class ValueReader {
 public:
  ValueReader(BinaryInput& in, StringReader& strings) : in_(in), strings_(strings) {}

  /// Reads the text record whose first byte, `record`, has been consumed. A list is read whole, as one text.
  Atom read(Record record);

  /// Reads a whole text record, which may not be one that ends an element.
  Atom read_attribute_value();

  /// Reads a value of `type` that has no record byte, as in an array. `type` must not be a list.
  Atom read_payload(Record type);

 private:
  Atom read_single(Record record);
  Text list();
  Decimal decimal();
  Uuid uuid();
  Text qname();
  /// Reads a length and that many bytes. `type` is `first` or one of the next two text records, whose lengths
  /// take 1, 2 and 4 bytes.
  std::string_view counted_bytes(Record type, Record first);
  Text keep(std::string text);

  BinaryInput& in_;
  StringReader& strings_;
  std::string text_;
};

}  // namespace sqlxml::nbfx
