#pragma once

#include <string>

#include "tds/internal/tokens.hpp"
#include "tds/src/bulk.hpp"

namespace sqlxml::tds {

/// Builds one row of a bulk load, which has the layout in which the server stores rows.
class BulkRowBuilder {
 public:
  /// Add the columns in the table's order. The bytes of `datum` must stay valid until `encoded` is called.
  void add(Datum datum, const ColumnFormat& format);
  std::string encoded();

 private:
  void add_bit(bool is_set);

  BulkRow row_;
  std::string fixed_;
  std::size_t bit_count_ = 0;
  std::size_t bits_offset_ = 0;
};

}  // namespace sqlxml::tds
