// Binds arrays to a statement, and checks what each fetch wrote to them.

#include "sources/odbc/src/reading/bound_block.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/odbc/src/guards.hpp"

namespace sqlxml::odbc {
namespace {

constexpr std::size_t block_bytes = std::size_t{512} * 1024;
constexpr std::size_t max_block_rows = 1024;

}  // namespace

void BoundBlock::bind(const Statement& statement, std::span<const Transfer> transfers) {
  std::size_t row_bytes = 0;
  for (const Transfer& transfer : transfers) {
    if (!transfer.max_bytes) break;
    const std::size_t stride = *transfer.max_bytes + terminator_size(transfer.c_type);
    columns_.push_back({transfer.c_type, *transfer.max_bytes, stride});
    row_bytes += stride;
  }
  if (columns_.size() == transfers.size())
    choose_capacity(statement, std::min(block_bytes / (row_bytes + 1), max_block_rows));
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    BoundColumn& column = columns_[i];
    column.data.assign(2 * capacity_ * column.stride + guard_bytes, guard_byte);
    column.lengths.assign(capacity_ + 1, unwritten);
    statement.check(SQLBindCol(statement.handle().get(), static_cast<SQLUSMALLINT>(i + 1), column.c_type,
                               column.data.data(), static_cast<SQLLEN>(column.stride),
                               column.lengths.data()));
  }
}

void BoundBlock::choose_capacity(const Statement& statement, std::size_t wanted) {
  if (wanted < 2) return;
  row_states_.resize(2 * wanted);
  if (!statement.try_to_set(SQL_ATTR_ROWS_FETCHED_PTR, &reported_rows_) ||
      !statement.try_to_set(SQL_ATTR_ROW_STATUS_PTR, row_states_.data()))
    return;
  if (statement.try_to_set(SQL_ATTR_ROW_ARRAY_SIZE, as_attribute(wanted))) {
    capacity_ = wanted;
  } else {
    // The driver may have substituted a size of its own, so go back to one row.
    statement.try_to_set(SQL_ATTR_ROW_ARRAY_SIZE, as_attribute(1));
  }
}

std::size_t BoundBlock::fetch(const Statement& statement) {
  reported_rows_ = unwritten;
  for (BoundColumn& column : columns_) std::ranges::fill(column.lengths, unwritten);
  if (!statement.fetch()) {
    check_guards(std::string_view::npos);
    return 0;
  }
  check_guards(guard_bytes);
  const std::size_t rows = count_fetched_rows();
  const std::span states = std::span(row_states_).first(std::min(rows, row_states_.size()));
  if (has_item(states, SQL_ROW_ERROR)) statement.check(SQL_ERROR);
  if (rows == 0 && statement.fetch()) throw Error("the ODBC driver gave an empty block before the last row");
  return rows;
}

std::size_t BoundBlock::count_fetched_rows() const {
  if (reported_rows_ == unwritten) {
    if (capacity_ == 1) return 1;
    // The driver accepted the pointer for the row count, but did not write to it. Count the lengths that it
    // set instead.
    const std::vector<SQLLEN>& lengths = columns_.front().lengths;
    return static_cast<std::size_t>(std::ranges::find(lengths, unwritten) - lengths.begin());
  }
  check_width(reported_rows_);
  const auto rows = static_cast<std::size_t>(reported_rows_);
  if (rows > capacity_) throw Error("the ODBC driver reports more rows than a block holds");
  return rows;
}

void BoundBlock::check_guards(std::size_t max_bytes) const {
  for (const BoundColumn& column : columns_) {
    check_guard(std::string_view(column.data).substr(capacity_ * column.stride, max_bytes));
    check_guard({reinterpret_cast<const char*>(&column.lengths.back()), sizeof(SQLLEN)});
  }
}

std::optional<std::string_view> BoundBlock::value(std::size_t row, std::size_t column) const {
  const BoundColumn& bound = columns_[column];
  const SQLLEN length = bound.lengths[row];
  if (length == SQL_NULL_DATA) return std::nullopt;
  // MariaDB's driver gives no length for a bit.
  if (bound.c_type != SQL_C_BIT || length != unwritten) check_indicator(length);
  const std::size_t size = fixed_size(bound.c_type) > 0 ? bound.stride : static_cast<std::size_t>(length);
  if (size > bound.max_bytes) {
    throw Error(
        fmt::format("a value of column {} is longer than the driver said; use --column-type", column + 1),
        sqlstate::string_right_truncation);
  }
  return std::string_view(&bound.data[row * bound.stride], size);
}

}  // namespace sqlxml::odbc
