#include "mapping/internal/packed_row.hpp"

#include <algorithm>
#include <utility>

#include "base/internal/bytes.hpp"
#include "base/internal/overloaded.hpp"

namespace sqlxml {
namespace {

template <class Plain>
void put_plain(std::string& out, const Plain& plain) {
  out.append(reinterpret_cast<const char*>(&plain), sizeof plain);
}

/// A size takes one byte. From 255 on, that byte is 255 and the full size follows.
void put_size(std::string& out, std::size_t size) {
  constexpr std::size_t long_form = 0xFF;
  out += static_cast<char>(std::min(size, long_form));
  if (size >= long_form) put_plain(out, size);
}

/// Writes the number of values, and then each value as the index of its alternative followed by its data.
void put_values(std::string& out, std::span<const Value> values) {
  const auto put_text = [&](std::string_view text) {
    put_size(out, text.size());
    out += text;
  };
  put_size(out, values.size());
  for (const Value& value : values) {
    out += static_cast<char>(value.index());
    std::visit(Overloaded{[](Null) {}, put_text, [&](Bytes bytes) { put_text(as_chars(bytes)); },
                          [&](Members members) { put_values(out, values_of(members)); },
                          [&](const auto& plain) { put_plain(out, plain); }},
               value);
  }
}

class Unpacker {
 public:
  Unpacker(const char* start, RowBatch& batch, PackedText text)
      : at_(start), batch_(batch), copies_text_(text == PackedText::copied) {}

  const char* position() const { return at_; }

  std::size_t size() {
    const std::size_t size = plain<std::uint8_t>();
    return size == 0xFF ? plain<std::size_t>() : size;
  }

  void values(std::span<Value> values) {
    for (Value& value : values)
      read(plain<std::uint8_t>(), value, std::make_index_sequence<std::variant_size_v<Value>>());
  }

 private:
  template <class Plain>
  Plain plain() {
    return load_little_endian<Plain>(std::exchange(at_, at_ + sizeof(Plain)));
  }

  /// Makes `value` the alternative with this index, and reads its data.
  template <std::size_t... indices>
  void read(std::size_t index, Value& value, std::index_sequence<indices...>) {
    ((index == indices ? fill(value.emplace<indices>()) : void()), ...);
  }

  void fill(Null&) {}
  void fill(std::string_view& text) {
    const std::size_t count = size();
    text = {std::exchange(at_, at_ + count), count};
    if (copies_text_) text = batch_.keep_text(text);
  }
  void fill(Bytes& bytes) {
    std::string_view text;
    fill(text);
    bytes = as_octets(text);
  }
  void fill(Members& members) {
    const std::span<Value> room = batch_.make_members(size());
    values(room);
    members = members_of(room);
  }
  template <class Plain>
  void fill(Plain& target) {
    target = plain<Plain>();
  }

  const char* at_;
  RowBatch& batch_;
  bool copies_text_;
};

}  // namespace

void pack_row(std::string& out, std::span<const Value> row) { put_values(out, row); }

const char* unpack_row(const char* packed, std::vector<Value>& row, RowBatch& batch, PackedText text) {
  Unpacker in(packed, batch, text);
  row.resize(in.size());
  in.values(row);
  return in.position();
}

}  // namespace sqlxml
