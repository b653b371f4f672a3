#include "sources/sqlite/src/reading/rowid_parts.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "base/internal/decimal.hpp"
#include "base/internal/messages.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

constexpr std::uint64_t values_in_range = 65'536;
constexpr std::uint64_t bytes_in_range = std::uint64_t{1} << 20U;
constexpr std::int64_t max_rowid = std::numeric_limits<std::int64_t>::max();

}  // namespace

bool ConnectionPool::is_virtual(const std::string& table) {
  if (!virtual_tables_) {
    virtual_tables_.emplace();
    for (Statement names(first_, "SELECT name FROM sqlite_schema WHERE type = 'table' AND rootpage = 0");
         names.step();)
      virtual_tables_->insert(names.text("name"));
  }
  return virtual_tables_->contains(table);
}

bool ConnectionPool::has_snapshot() const {
  return first_.is_in_transaction() && std::ranges::all_of(others_, &Database::is_in_transaction);
}

std::size_t ConnectionPool::open(std::size_t count) {
  while (others_.size() + 1 < count) {
    std::unique_ptr<Database> other = first_.open_same_snapshot();
    if (!other) break;
    RowScan::install(*other);
    others_.push_back(std::move(other));
  }
  return std::min(count, others_.size() + 1);
}

std::unique_ptr<RowidRanges> RowidRanges::of(ConnectionPool& pool, const Table& table, const Shard& shard) {
  const std::optional<std::string> rowid = rowid_name(pool.at(0), table);
  return rowid && !pool.is_virtual(table.name.local)
             ? std::make_unique<RowidRanges>(pool, table, *rowid, shard)
             : nullptr;
}

RowidRanges::RowidRanges(ConnectionPool& pool, const Table& table, const std::string& rowid,
                         const Shard& shard)
    : pool_(pool),
      table_(table),
      rowid_(rowid),
      shard_(shard),
      first_rowid_sql_(fmt::format("SELECT {0} FROM main.{1} NOT INDEXED WHERE {0} >= ? ORDER BY {0} LIMIT 1",
                                   rowid, enclose(table.name.local, '"'))),
      wanted_rows_(values_in_range / (table.columns.size() + 1) + 1),
      width_(wanted_rows_) {
  seek(0, std::numeric_limits<std::int64_t>::min());
}

std::optional<RowidRanges::Range> RowidRanges::next(std::size_t worker) {
  if (!start_) return std::nullopt;
  const std::uint64_t width = width_.load(std::memory_order_relaxed);
  const auto last = static_cast<std::int64_t>(std::min<Int128>(Int128{*start_} + width - 1, max_rowid));
  RowScan& rows = statements(worker).rows;
  rows.start(*start_, last);
  start_.reset();
  if (last < max_rowid) seek(worker, last + 1);
  return Range{rows, width};
}

/// The width grows at most fourfold at a time, since sparse rowids may turn dense at any point.
void RowidRanges::learn(std::uint64_t width, std::uint64_t rows, std::uint64_t bytes) {
  const Uint128 by_rows = Uint128{width} * wanted_rows_ / (rows + 1);
  const Uint128 by_bytes = Uint128{width} * bytes_in_range / (bytes + 1);
  const Uint128 next = std::min({by_rows, by_bytes, Uint128{width} * 4, Uint128{max_rowid}});
  width_.store(static_cast<std::uint64_t>(next) + 1, std::memory_order_relaxed);
}

/// Prepares a worker's statements at their first use, because only the worker's own thread may use its
/// connection.
RowidRanges::WorkerStatements& RowidRanges::statements(std::size_t worker) {
  auto found = statements_.find(worker);
  if (found == statements_.end()) {
    const Database& database = pool_.at(worker);
    found = statements_
                .emplace(worker,
                         WorkerStatements{{database, table_, rowid_, shard_}, {database, first_rowid_sql_}})
                .first;
  }
  return found->second;
}

/// Sets `start_` to the first rowid from `at_least` on, if there is one. This skips any gap in the rowids.
void RowidRanges::seek(std::size_t worker, std::int64_t at_least) {
  Statement& first = statements(worker).first_rowid;
  first.bind(0, at_least);
  if (first.step()) start_ = first.integer_at(0);
  first.reset();
}

}  // namespace sqlxml::sqlite
