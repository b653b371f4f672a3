#include "tds/src/bulk.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "sqlxml/base/error.hpp"
#include "tds/src/type_fields.hpp"

// A row with variable-length columns ends with two tables, each written backwards. The last has the low byte
// of the offset of each such column, and of the end of their data. The one before it supplies the high bytes:
// for each further block of 256 bytes, it has the number of the first column that starts in or after that
// block. The byte before both tables is the number of offsets.
namespace sqlxml::tds {
namespace {

constexpr std::size_t bulk_block_bytes = 256;
constexpr std::size_t row_prefix_bytes = 2;

Error bad_offsets() { return Error("the offset tables of a bulk row do not agree with its length"); }

std::vector<std::size_t> read_offsets(std::string_view row, std::size_t count) {
  if (row.size() <= count) throw bad_offsets();
  const std::size_t low_start = row.size() - count;
  // The data ends where the tables start, and each block adds a byte to them.
  const std::size_t low_end = octet(row[low_start]);
  if (low_start <= low_end || (low_start - 1 - low_end) % (bulk_block_bytes + 1) != 0) throw bad_offsets();
  const std::size_t blocks = (low_start - 1 - low_end) / (bulk_block_bytes + 1);
  const std::string_view first_columns = row.substr(low_start - blocks, blocks);

  std::vector<std::size_t> offsets;
  for (std::size_t column = 1; column <= count; ++column) {
    const auto block =
        std::ranges::count_if(first_columns, [&](char first) { return octet(first) <= column; });
    offsets.push_back(static_cast<std::size_t>(block) * bulk_block_bytes + octet(row[row.size() - column]));
  }
  if (!std::ranges::is_sorted(offsets) || offsets.front() < row_prefix_bytes + 2 ||
      offsets.back() != low_start - blocks - 1 || octet(row[offsets.back()]) != count)
    throw bad_offsets();
  return offsets;
}

void read_variable_columns(BulkRow& row, std::string_view data, std::size_t count) {
  const std::vector<std::size_t> offsets = read_offsets(data, count + 1);
  const std::size_t length_offset = offsets.front() - 2;
  if (load_little_endian<std::uint16_t>(&data[length_offset]) != data.size()) throw bad_offsets();
  row.fixed = data.substr(row_prefix_bytes, length_offset - row_prefix_bytes);
  for (std::size_t i = 0; i < count; ++i)
    row.variable.push_back(data.substr(offsets[i], offsets[i + 1] - offsets[i]));
}

void put_variable_columns(std::string& data, const std::vector<std::string_view>& columns) {
  const std::size_t length_offset = data.size();
  append_little_endian(data, std::uint16_t{});
  std::vector<std::size_t> offsets{data.size()};
  for (const std::string_view column : columns) offsets.push_back(data.append(column).size());
  put_length<std::uint8_t>(data, offsets.size(), "the offset table of a bulk row");
  for (std::size_t block = offsets.back() / bulk_block_bytes; block > 0; --block) {
    const auto first = std::ranges::lower_bound(offsets, block * bulk_block_bytes);
    append_little_endian(data, static_cast<std::uint8_t>(first - offsets.begin() + 1));
  }
  for (std::size_t i = offsets.size(); i > 0; --i)
    append_little_endian(data, static_cast<std::uint8_t>(offsets[i - 1]));
  store_little_endian(&data[length_offset], static_cast<std::uint16_t>(data.size()));
}

}  // namespace

BulkRow read_bulk_row(FieldReader& in) {
  const std::string_view data = in.counted<std::uint16_t>();
  FieldReader prefix(data);
  const std::size_t variable_count = prefix.byte();
  BulkRow row{.number = prefix.byte(), .fixed = prefix.unread()};
  if (variable_count > 0) read_variable_columns(row, data, variable_count);
  while (in.unread().starts_with(std::string_view("\0\0", 2))) {
    in.word();
    BulkLargeValue value{in.little_endian<DataType>(), in.byte(), in.word()};
    if (facts_of(value.type).framing != Framing::large)
      throw Error("a value after a bulk row is neither text nor image");
    value.datum = read_datum(in, value.type);
    row.large.push_back(value);
  }
  return row;
}

std::string encode(const BulkRow& row) {
  std::string data;
  put_length<std::uint8_t>(data, row.variable.size(), "the offset table of a bulk row");
  append_little_endian(data, row.number);
  data += row.fixed;
  // A row without variable-length columns has no tables. The grammar requires them, but FreeTDS omits them.
  if (!row.variable.empty()) put_variable_columns(data, row.variable);
  std::string out;
  put_counted<std::uint16_t>(out, data, "a bulk row");
  for (const BulkLargeValue& value : row.large) {
    append_little_endian(out, std::uint16_t{});
    append_little_endian(out, value.type);
    append_little_endian(out, value.column_id);
    append_little_endian(out, value.reserved);
    put_datum(out, value.datum, value.type);
  }
  return out;
}

std::string_view decode_bulk_text(std::string_view message) {
  FieldReader in(message);
  const std::string_view data = in.counted<std::uint32_t>();
  in.expect_end();
  return data;
}

std::string encode_bulk_text(std::string_view data) {
  std::string out;
  put_counted<std::int32_t>(out, data, "a value");
  return out;
}

}  // namespace sqlxml::tds
