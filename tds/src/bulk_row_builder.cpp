#include "tds/src/bulk_row_builder.hpp"

#include "base/internal/ascii.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::tds {
namespace {

bool is_fixed_in_bulk(const ColumnFormat& format) {
  const DataType type = format.type.type;
  if (facts_of(type).framing == Framing::fixed) return true;
  if ((format.flags & ColumnFormat::nullable) != 0) return false;
  return type == DataType::character || type == DataType::binary || type == DataType::guid ||
         facts_of(type).family == Family::decimal;
}

}  // namespace

void BulkRowBuilder::add(Datum datum, const ColumnFormat& format) {
  const TypeInfo& type = format.type;
  if (is_fixed_in_bulk(format)) {
    if (!datum) throw Error("the column cannot hold a null");
    if (type.type == DataType::bit) return add_bit(datum->front() != 0);
    const std::size_t width = std::max<std::size_t>(size_of(type), datum->size());
    fixed_.append(*datum).append(width - datum->size(), type.type == DataType::character ? ' ' : '\0');
  } else if (facts_of(type.type).framing == Framing::large) {
    row_.large.push_back({type.type, static_cast<std::uint8_t>(0xFF - row_.variable.size()), 0, datum});
    row_.variable.emplace_back();
  } else {
    row_.variable.push_back(datum.value_or(""));
  }
}

/// Up to eight bit columns share one byte, which is at the place of the first of them, as FreeTDS sends them.
void BulkRowBuilder::add_bit(bool is_set) {
  const std::size_t place = bit_count_++ % 8;
  if (place == 0) {
    bits_offset_ = fixed_.size();
    fixed_ += '\0';
  }
  if (is_set) fixed_[bits_offset_] = static_cast<char>(octet(fixed_[bits_offset_]) | 1U << place);
}

std::string BulkRowBuilder::encoded() {
  row_.fixed = fixed_;
  return encode(row_);
}

}  // namespace sqlxml::tds
