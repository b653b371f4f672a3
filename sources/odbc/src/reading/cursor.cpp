// Moves rows from bound blocks, and long values from SQLGetData, into batches.

#include "sources/odbc/src/reading/cursor.hpp"

#include <span>
#include <utility>

#include <fmt/format.h>

namespace sqlxml::odbc {

Cursor::Cursor(const Connection& connection, const std::string& sql, std::vector<Transfer> transfers)
    : transfers_(std::move(transfers)), statement_(connection) {
  statement_.execute(sql);
  if (const std::size_t count = statement_.column_count(); count != transfers_.size())
    throw Error(fmt::format("the result has {} column(s), but {} were described", count, transfers_.size()));
  block_.bind(statement_, transfers_);
}

void Cursor::read(RowBatch& batch) {
  while (!batch.is_full() && (next_ < fetched_ || fetch_block())) read_row(batch);
}

bool Cursor::fetch_block() {
  if (has_ended_) return false;
  next_ = 0;
  fetched_ = 0;
  fetched_ = block_.fetch(statement_);
  has_ended_ = fetched_ == 0;
  if (has_ended_) statement_.check_end();
  return !has_ended_;
}

void Cursor::read_row(RowBatch& batch) {
  const std::span<Value> row = batch.add_null_row();
  for (std::size_t i = 0; i < block_.column_count(); ++i) {
    if (const auto bytes = block_.value(next_, i))
      store_fetched(row[i], *bytes, transfers_[i], batch, scratch_);
  }
  for (std::size_t i = block_.column_count(); i < row.size(); ++i) {
    if (statement_.read_whole(i, transfers_[i].c_type, long_value_))
      store_fetched(row[i], long_value_, transfers_[i], batch, scratch_);
  }
  ++next_;
}

}  // namespace sqlxml::odbc
