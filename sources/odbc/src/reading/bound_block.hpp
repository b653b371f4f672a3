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

/// An array for each column before the first that has no bound. With such a column, or with a driver that
/// refuses arrays, a block is one row: not every driver lets SQLGetData read within a block, or before a
/// bound column.
///
/// Each array of values is followed by as much room again, filled with a pattern. A driver that takes too
/// long a step from row to row then damages nothing, and is found out.
class BoundBlock {
 public:
  /// The statement has been run. It must be freed before this is.
  void bind(const Statement& statement, std::span<const Transfer> transfers);

  /// Returns the number of rows, which is 0 only after the last.
  std::size_t fetch(const Statement& statement);

  std::size_t column_count() const { return columns_.size(); }

  /// Nothing for a null.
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
