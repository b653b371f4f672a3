#pragma once

#include <string>

#include "tds/internal/tokens.hpp"
#include "tds/src/bulk.hpp"

namespace sqlxml::tds {

/// Lays out one row of a bulk load, which is how the server stores it.
class BulkRowBuilder {
 public:
  /// The columns come in the table's order. `datum` must last until `encoded`.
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
