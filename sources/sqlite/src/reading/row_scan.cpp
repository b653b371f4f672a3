#include "sources/sqlite/src/reading/row_scan.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

constexpr const char* function_name = "sqlxml_pass_row";

/// The WHERE clause for the range between parameters 1 and 2, which evaluates `action` for each of the
/// shard's rows. It needs a CASE, because SQLite may evaluate the operands of AND in any order.
std::string range_condition(const std::string& rowid, const Shard& shard, const std::string& action) {
  const std::string range = rowid + " BETWEEN ?1 AND ?2 AND ";
  if (shard.count == 1) return range + action;
  return fmt::format("{}CASE WHEN abs({} % {}) = {} THEN {} END", range, rowid, shard.count, shard.number - 1,
                     action);
}

void set_range(Statement& statement, std::int64_t first, std::int64_t last) {
  statement.reset();
  statement.bind(0, first);
  statement.bind(1, last);
}

}  // namespace

void RowScan::install(const Database& database) {
  if (sqlite3_create_function(database.handle(), function_name, -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, nullptr,
                              pass_row, nullptr, nullptr) != SQLITE_OK)
    throw database.error();
}

RowScan::RowScan(const Database& database, const Table& table, const std::string& rowid, const Shard& shard)
    : returning_(database, select_sql(table) + " WHERE " + range_condition(rowid, shard, "1")) {
  if (std::cmp_greater_equal(table.columns.size(),
                             sqlite3_limit(database.handle(), SQLITE_LIMIT_FUNCTION_ARG, -1)))
    return;
  const std::string call = fmt::format("{}(?3, {})", function_name, column_list_sql(table));
  passing_.emplace(database,
                   fmt::format("SELECT {} FROM main.{} NOT INDEXED WHERE {}", rowid,
                               enclose(table.name.local, '"'), range_condition(rowid, shard, call)));
}

void RowScan::start(std::int64_t first, std::int64_t last) {
  set_range(passing_ ? *passing_ : returning_, first, last);
  if (passing_) passing_->bind_pointer(2, this, function_name);
  last_ = last;
  has_ended_ = false;
}

void RowScan::run(Receiver& receiver) {
  if (!passing_) {
    while (returning_.step()) {
      const std::span<Value> row = receiver.room_for_row();
      if (!receiver.take(row, returning_.read_row(row))) return;
    }
    return;
  }
  returning_.reset();
  receiver_ = &receiver;
  if (!has_ended_) has_ended_ = !passing_->step();
  if (has_ended_) passing_->reset();  // This frees SQLite's copy of the last row.
  if (failure_) {
    const std::exception_ptr failure = failure_;
    failure_ = nullptr;
    std::rethrow_exception(failure);
  }
}

void RowScan::read_again(std::span<Value> row) {
  if (passing_) {
    // The scan is restarted after this row, which frees its copy of the row. `returning_` then reads the row
    // alone.
    const std::int64_t rowid = passing_->integer_at(0);
    has_ended_ = rowid == last_;
    set_range(*passing_, has_ended_ ? rowid : rowid + 1, last_);
    set_range(returning_, rowid, rowid);
    returning_.step();
  }
  returning_.read_row(row);
}

/// The SQL function. Its arguments are the RowScan and the row's columns. An exception must not pass through
/// SQLite, so it is stored for `run` to throw.
void RowScan::pass_row(sqlite3_context* context, int count, sqlite3_value** arguments) {
  auto* scan =
      count == 0 ? nullptr : static_cast<RowScan*>(sqlite3_value_pointer(arguments[0], function_name));
  if (scan == nullptr) return;
  try {
    const std::span<Value> row = scan->receiver_->room_for_row();
    std::size_t bytes = 0;
    for (std::size_t i = 0; i < row.size(); ++i) bytes += read_cell(arguments[i + 1], row[i]);
    if (scan->receiver_->take(row, bytes)) return;
  } catch (...) {
    scan->failure_ = std::current_exception();
  }
  sqlite3_result_int(context, 1);
}

}  // namespace sqlxml::sqlite
