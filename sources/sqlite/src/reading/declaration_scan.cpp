#include "sources/sqlite/src/reading/declaration_scan.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>

#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

class RowCheck final : public RowScan::Receiver {
 public:
  explicit RowCheck(const Table& table) : row_(table.columns.size()) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      if (!table.columns[i].replaced_type) checks_.emplace_back(i, table.columns[i].type);
    }
  }

  std::span<Value> room_for_row() override { return row_; }

  bool take(std::span<Value> row, std::size_t row_bytes) override {
    ++tally_.rows;
    tally_.bytes += row_bytes;
    tally_.all_fit =
        std::ranges::all_of(checks_, [&](auto& entry) { return entry.second.admits(row[entry.first]); });
    return tally_.all_fit;
  }

  struct Tally {
    std::uint64_t rows = 0;
    std::uint64_t bytes = 0;
    bool all_fit = true;
  };
  Tally take_tally() { return std::exchange(tally_, {}); }

 private:
  std::vector<Value> row_;
  std::vector<std::pair<std::size_t, TypeCheck>> checks_;
  Tally tally_;
};

class DeclarationScan {
 public:
  DeclarationScan(RowidRanges& ranges, const Table& table) : ranges_(ranges), table_(table) {}

  bool run(std::size_t jobs) {
    // The first range is scanned alone, since a small table is not worth more connections.
    scan(0, 1);
    if (!all_fit_ || !ranges_.has_more()) return all_fit_;
    std::vector<std::future<void>> others;
    const std::size_t worker_count = ranges_.open_connections(jobs);
    for (std::size_t worker = 1; worker < worker_count; ++worker)
      others.push_back(std::async(std::launch::async, [this, worker] { scan(worker); }));
    scan(0);
    for (std::future<void>& other : others) other.get();
    return all_fit_;
  }

 private:
  void scan(std::size_t worker, std::size_t max_ranges = SIZE_MAX) {
    RowCheck check(table_);
    for (; max_ranges > 0 && all_fit_; --max_ranges) {
      const std::optional<RowidRanges::Range> range = next(worker);
      if (!range) return;
      range->rows.run(check);
      const auto [rows, bytes, all_fit] = check.take_tally();
      if (!all_fit) all_fit_ = false;
      ranges_.learn(range->width, rows, bytes);
    }
  }

  std::optional<RowidRanges::Range> next(std::size_t worker) {
    const std::scoped_lock lock(mutex_);
    return ranges_.next(worker);
  }

  RowidRanges& ranges_;
  const Table& table_;
  std::mutex mutex_;
  std::atomic<bool> all_fit_ = true;
};

}  // namespace

bool keeps_declared_types(ConnectionPool& pool, const Table& table, std::size_t jobs) {
  const Statement described(pool.at(0), select_sql(table));
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (!table.columns[i].replaced_type && !declared_type(described.declared_type(i))) return false;
  }
  const std::unique_ptr<RowidRanges> ranges = RowidRanges::of(pool, table, {});
  return ranges && DeclarationScan(*ranges, table).run(jobs);
}

}  // namespace sqlxml::sqlite
