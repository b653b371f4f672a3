#pragma once

// The memory that a driver fetches a block of rows into.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/odbc/src/reading/transfers.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {

/// Binds an array to each column of a statement, so that one fetch gives many rows.
///
/// A column of unlimited length cannot be bound, and is read with SQLGetData. Not every driver allows that
/// within a block, or for a column before a bound one. So only the columns before the first such column are
/// bound, and a block is then one row. It is also one row if the driver refuses arrays.
///
/// Each array is followed by as much memory again, filled with a pattern. A driver that steps too far from
/// row to row then damages nothing, and is detected.
class BoundBlock {
 public:
  /// The statement must have been executed, and must be freed before this object is.
  void bind(const Statement& statement, std::span<const Transfer> transfers);

  /// Returns the number of rows, which is 0 only after the last.
  std::size_t fetch(const Statement& statement);

  std::size_t column_count() const { return columns_.size(); }

  /// Returns nothing for a null.
  std::optional<std::string_view> value(std::size_t row, std::size_t column) const;

 private:
  struct BoundColumn {
    SQLSMALLINT c_type = 0;
    std::size_t max_bytes = 0;
    std::size_t stride = 0;
    std::string data{};
    std::vector<SQLLEN> lengths{};
  };

  void choose_capacity(const Statement& statement, std::size_t wanted);
  std::size_t count_fetched_rows() const;
  void check_guards(std::size_t max_bytes) const;

  std::vector<BoundColumn> columns_;
  std::size_t capacity_ = 1;  ///< In rows.
  std::vector<SQLUSMALLINT> row_states_;
  SQLLEN reported_rows_ = 0;
};

}  // namespace sqlxml::odbc
