#pragma once

#include <string>
#include <vector>

#include "tds/internal/data_types.hpp"
#include "tds/src/fields.hpp"

// The two kinds of bulk load message (MS-SSTDS 2.2.6.1 and 2.2.6.2). Decoded values point into the message.
namespace sqlxml::tds {

/// A text or image value, which follows its row.
struct BulkLargeValue {
  DataType type;
  std::uint8_t column_id;  ///< Counts down from 0xFF, over the columns of variable length.
  std::uint16_t reserved = 0;
  Datum datum{};
};

struct BulkRow {
  std::uint8_t number = 0;
  /// The fixed-length columns and any padding. Splitting them would take the table's definition.
  std::string_view fixed{};
  std::vector<std::string_view> variable{};  ///< Empty for a null.
  std::vector<BulkLargeValue> large{};
};

BulkRow read_bulk_row(FieldReader& in);
std::string encode(const BulkRow& row);

/// The data of WRITETEXT BULK or UPDATETEXT BULK.
std::string_view decode_bulk_text(std::string_view message);
std::string encode_bulk_text(std::string_view data);

}  // namespace sqlxml::tds
