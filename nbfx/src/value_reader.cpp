#include "nbfx/src/value_reader.hpp"

#include <utility>

#include "base/internal/decimal.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/unicode.hpp"
#include "nbfx/src/ticks.hpp"

namespace sqlxml::nbfx {

Error misplaced(Record record, std::string_view where) {
  return Error(fmt::format("the record {} cannot stand {}", name_of(record), where));
}

Atom ValueReader::read(Record record) { return record == Record::start_list ? list() : read_single(record); }

Atom ValueReader::read_attribute_value() {
  const Record record = next_record(in_);
  if (!is_text(record) || ends_element(record)) throw misplaced(record, "as the value of an attribute");
  return read(record);
}

Atom ValueReader::read_single(Record record) {
  const Atom atom = read_payload(without_end(record));
  in_.explain([&] { return describe_value(name_of(record), atom); });
  return atom;
}

Atom ValueReader::read_payload(Record type) {
  switch (type) {
    case Record::zero: return std::int16_t{0};
    case Record::one: return std::int16_t{1};
    case Record::false_text: return false;
    case Record::true_text: return true;
    case Record::boolean: return in_.byte() != 0;
    case Record::int8: return std::int16_t{in_.little_endian<std::int8_t>()};
    case Record::int16: return in_.little_endian<std::int16_t>();
    case Record::int32: return in_.little_endian<std::int32_t>();
    case Record::int64: return in_.little_endian<std::int64_t>();
    case Record::uint64: return in_.little_endian<std::uint64_t>();
    case Record::float32: return in_.little_endian<float>();
    case Record::float64: return in_.little_endian<double>();
    case Record::decimal: return decimal();
    case Record::date_time: return decode_date_time(in_.little_endian<std::uint64_t>());
    case Record::time_span: return keep(decode_time_span(in_.little_endian<std::int64_t>()));
    case Record::uuid: return uuid();
    case Record::unique_id: return keep("urn:uuid:" + to_string(uuid()));
    case Record::empty: return Text();
    case Record::dictionary_text: return Text(strings_.dictionary_string());
    case Record::qname: return qname();
    case Record::chars8:
    case Record::chars16:
    case Record::chars32: return Text(counted_bytes(type, Record::chars8));
    case Record::bytes8:
    case Record::bytes16:
    case Record::bytes32: return Binary{as_octets(counted_bytes(type, Record::bytes8))};
    case Record::unicode8:
    case Record::unicode16:
    case Record::unicode32:
      text_.clear();
      append_utf16_as_utf8(text_, counted_bytes(type, Record::unicode8));
      return Text(text_);
    default: throw misplaced(type, "here");
  }
}

Text ValueReader::list() {
  in_.explain([] { return name_of(Record::start_list); });
  std::string joined;
  std::string_view separator;
  for (Record record = next_record(in_); record != Record::end_list; record = next_record(in_)) {
    if (!is_text(record) || ends_element(record) || record == Record::start_list)
      throw misplaced(record, "in a list");
    joined += std::exchange(separator, " ");
    append_text(joined, read_single(record));
    check_value_bytes(joined.size(), in_.limits());
  }
  in_.explain([] { return name_of(Record::end_list); });
  return keep(std::move(joined));
}

/// The DECIMAL of MS-OAUT 2.2.26.
Decimal ValueReader::decimal() {
  const auto reserved = in_.little_endian<std::uint16_t>();
  const int scale = in_.byte();
  const unsigned sign = in_.byte();
  if (reserved != 0 || (sign & 0x7FU) != 0) throw Error("a decimal has bits set that are reserved");
  if (scale > max_decimal_scale) throw Error(fmt::format("a decimal has scale {}, which is over 28", scale));
  const Uint128 high = in_.little_endian<std::uint32_t>();
  const Uint128 magnitude = high << 64U | in_.little_endian<std::uint64_t>();
  return make_decimal(sign != 0 && magnitude != 0, magnitude, scale);
}

Uuid ValueReader::uuid() { return swap_guid_order({in_.little_endian<decltype(Uuid::bytes)>()}); }

Text ValueReader::qname() {
  const int letter = in_.byte();
  if (letter >= letter_count)
    throw Error(fmt::format("the prefix of a qname is letter {}, not 0 to 25", letter));
  return keep(fmt::format("{}:{}", static_cast<char>('a' + letter), strings_.dictionary_string()));
}

std::string_view ValueReader::counted_bytes(Record type, Record first) {
  const auto size =
      in_.little_endian<std::uint32_t>(std::size_t{1} << static_cast<unsigned>((type - first) / 2));
  if (size > max_int31) throw Error("a length is negative");
  return in_.value_bytes(size);
}

Text ValueReader::keep(std::string text) {
  text_ = std::move(text);
  return Text(text_);
}

}  // namespace sqlxml::nbfx
