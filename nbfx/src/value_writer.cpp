#include "nbfx/src/value_writer.hpp"

#include <concepts>
#include <utility>

#include "base/internal/decimal.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/overloaded.hpp"
#include "nbfx/src/ticks.hpp"
#include "xml/internal/binary_input.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml::nbfx {
namespace {

using MaybeFixed = std::optional<FixedValue>;

void check_int31(std::size_t number) {
  if (number > max_int31) throw Error("a value is too long for MC-NBFX, whose lengths have 31 bits");
}

template <class Payload>
FixedValue fixed(Record type, const Payload& payload) {
  FixedValue value{type, sizeof payload};
  store_little_endian(value.payload.data(), payload);
  return value;
}

MaybeFixed to_fixed(bool truth) { return fixed(Record::boolean, truth); }
MaybeFixed to_fixed(std::int16_t number) { return fixed(Record::int16, number); }
MaybeFixed to_fixed(std::int32_t number) { return fixed(Record::int32, number); }
MaybeFixed to_fixed(std::int64_t number) { return fixed(Record::int64, number); }
MaybeFixed to_fixed(std::uint64_t number) { return fixed(Record::uint64, number); }
MaybeFixed to_fixed(float number) { return fixed(Record::float32, number); }
MaybeFixed to_fixed(double number) { return fixed(Record::float64, number); }
MaybeFixed to_fixed(const Uuid& uuid) { return fixed(Record::uuid, swap_guid_order(uuid)); }

MaybeFixed to_fixed(const Decimal& number) {
  const bool is_negative_zero = number.negative && magnitude_of(number) == 0;
  if (number.scale > max_decimal_scale || !std::in_range<std::uint32_t>(number.high) || is_negative_zero)
    return std::nullopt;
  const std::uint64_t sign = number.negative ? 0x80 : 0;
  return fixed(Record::decimal,
               std::array{std::uint64_t{number.scale} << 16U | sign << 24U | number.high << 32U, number.low});
}

MaybeFixed to_fixed(const Timestamp& timestamp) {
  const std::optional<std::uint64_t> bits = encode_date_time(timestamp);
  return bits ? MaybeFixed(fixed(Record::date_time, *bits)) : std::nullopt;
}

/// Atom has no alternative for a duration or a unique id, so these are recognised by their text.
MaybeFixed to_fixed(const Text& text) {
  std::string_view view = text.view();
  if (view.starts_with('P') || view.starts_with("-P")) {
    if (const auto ticks = encode_time_span(view)) return fixed(Record::time_span, *ticks);
  } else if (take(view, "urn:uuid:")) {
    const std::optional<Uuid> uuid = parse_uuid(view);
    if (uuid && to_string(*uuid) == view) return fixed(Record::unique_id, swap_guid_order(*uuid));
  }
  return std::nullopt;
}

/// Binary values, and dates or times on their own, have no record of fixed size.
template <class Other>
MaybeFixed to_fixed(const Other& /*other*/) {
  return std::nullopt;
}

/// Writes the record for each kind of atom.
class TextRecords {
 public:
  TextRecords(OutputBuffer& out, const StringWriter& strings, Then then)
      : out_(out), strings_(strings), then_(then) {}

  void operator()(bool truth) const { put({truth ? Record::true_text : Record::false_text}); }

  /// Writes the smallest integer record. It is chosen without branches, which would be mispredicted because
  /// sizes vary from row to row.
  void operator()(const std::integral auto& number) const {
    if (!std::in_range<std::int64_t>(number)) return put(fixed(Record::uint64, number));
    constexpr std::array records{Record::zero,  Record::one,   Record::int8,
                                 Record::int16, Record::int32, Record::int64};
    constexpr std::array<std::size_t, 6> sizes{0, 0, 1, 2, 4, 8};
    const auto wide = static_cast<std::int64_t>(number);
    const auto bits = static_cast<std::uint64_t>(wide);
    const std::uint64_t magnitude = wide < 0 ? ~bits : bits;
    const std::size_t choice = std::min<std::uint64_t>(bits, 2) + std::size_t{magnitude > 0x7F} +
                               std::size_t{magnitude > 0x7FFF} + std::size_t{magnitude > 0x7FFF'FFFF};
    char* room = start(records[choice], sizeof wide);
    store_little_endian(room, wide);
    out_.commit(room + sizes[choice]);
  }

  void operator()(const Text& text) const {
    if (text.view().empty()) return put({Record::empty});
    if (const std::optional<std::uint32_t> id = strings_.known_id(text.view())) {
      out_.commit(write_varint(start(Record::dictionary_text, max_varint_bytes), *id));
    } else if (const MaybeFixed value = to_fixed(text)) {
      put(*value);
    } else {
      put_counted(Record::chars8, text.view());
    }
  }

  void operator()(const Binary& binary) const {
    if (binary.encoding == BinaryEncoding::base64) return put_counted(Record::bytes8, as_chars(binary.bytes));
    start_counted(Record::chars8, encoded_size(binary.bytes.size(), binary.encoding));
    put_encoded(out_, binary);
  }

  void operator()(const auto& scalar) const {
    if (const MaybeFixed value = to_fixed(scalar)) return put(*value);
    char* length = start(Record::chars8, 1 + max_lexical_bytes);
    char* end = write_lexical(length + 1, scalar);
    *length = static_cast<char>(end - length - 1);
    out_.commit(end);
  }

 private:
  /// Makes room for the whole record, so that no flush cuts it.
  char* start(Record type, std::size_t payload_size) const {
    char* room = out_.reserve(1 + payload_size);
    *room = static_cast<char>(then_ == Then::end_element ? with_end(type) : type);
    return room + 1;
  }

  void put(const FixedValue& value) const {
    char* room = start(value.type, sizeof value.payload);
    // Copy in two halves, the way a decimal was stored. One 16-byte load would stall on those two stores.
    store_little_endian(room, load_little_endian<std::uint64_t>(value.payload.data()));
    if (value.size > 8) store_little_endian(room + 8, load_little_endian<std::uint64_t>(&value.payload[8]));
    out_.commit(room + value.size);
  }

  /// Starts the smallest record that can hold `size`: `first` or one of the next two text records, whose
  /// lengths take 1, 2 and 4 bytes.
  void start_counted(Record first, std::size_t size) const {
    check_int31(size);
    unsigned step = 0;
    while (step < 2 && size >> (8U << step) != 0) ++step;
    char* room = start(first + static_cast<int>(2 * step), 4 + std::min(size, OutputBuffer::piece_bytes));
    store_little_endian(room, static_cast<std::uint32_t>(size));
    out_.commit(room + (1U << step));
  }

  void put_counted(Record first, std::string_view bytes) const {
    start_counted(first, bytes.size());
    out_.append(bytes);
  }

  OutputBuffer& out_;
  const StringWriter& strings_;
  Then then_;
};

}  // namespace

void put_int31(OutputBuffer& out, std::size_t number) {
  check_int31(number);
  out.commit(write_varint(out.reserve(max_varint_bytes), number));
}

void put_string(OutputBuffer& out, std::string_view string) {
  check_int31(string.size());
  const std::size_t room = max_varint_bytes + std::min(string.size(), OutputBuffer::piece_bytes);
  out.commit(write_varint(out.reserve(room), string.size()));
  out.append(string);
}

std::optional<FixedValue> fixed_value_of(const Atom& atom) {
  return std::visit([](const auto& value) { return to_fixed(value); }, atom);
}

void put_value(OutputBuffer& out, const Atom& atom, const StringWriter& strings, Then then) {
  visit_inline(TextRecords(out, strings, then), atom);
}

}  // namespace sqlxml::nbfx
