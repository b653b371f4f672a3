#include "sources/sqlite/src/reading/declaration_scan.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>

#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/sqlite/src/reading/row_check.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

class RangeCheck final : public RowScan::Receiver {
 public:
  explicit RangeCheck(const Table& table)
      : row_(table.columns.size()), check_(table, TypeCheck::Scope::all_values) {}

  std::span<Value> room_for_row() override { return row_; }

  bool take(std::span<Value> row, std::size_t row_bytes) override {
    ++tally_.rows;
    tally_.bytes += row_bytes;
    tally_.all_fit = check_.admits(row);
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
  RowCheck check_;
  Tally tally_;
};

class DeclarationScan {
 public:
  explicit DeclarationScan(RowidRanges& ranges) : ranges_(ranges) {}

  /// The first range is scanned alone, since a small table is not worth more connections.
  bool first_range_fits() {
    scan(0, 1);
    return all_fit_;
  }

  bool other_ranges_fit(std::size_t jobs) {
    if (!ranges_.has_more()) return true;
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
    RangeCheck check(ranges_.table());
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
  std::mutex mutex_;
  std::atomic<bool> all_fit_ = true;
};

bool declares_all_types(const Database& database, const Table& table) {
  const Statement described(database, select_sql(table));
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (!table.columns[i].replaced_type && !declared_type(described.declared_type(i))) return false;
  }
  return true;
}

}  // namespace

bool DeclarationScanner::keeps_declared_types(const Table& table) {
  if (const auto known = results_.find(table.name.local); known != results_.end()) return known->second;
  if (!declares_all_types(pool_.at(0), table)) return false;
  const std::unique_ptr<RowidRanges> ranges = RowidRanges::of(pool_, table, {});
  if (!ranges) return false;
  DeclarationScan scan(*ranges);
  if (!scan.first_range_fits()) return false;
  // A column that SQLite computes can fail at any row, and is then left out. That must be known beforehand.
  if (is_postponing_ && ranges->has_more() && !has_computed_column(pool_.at(0), table.name.local)) {
    postponed_.emplace(table.name.local, table);
    return true;
  }
  return scan.other_ranges_fit(jobs_);
}

PreparedTypes DeclarationScanner::finish() {
  is_postponing_ = false;
  const std::map<std::string, Table> tables = std::exchange(postponed_, {});
  // Without the snapshot no second export may be made, so the first one's error has to stand.
  if (!pool_.has_snapshot()) return PreparedTypes::stand;
  try {
    for (const auto& [name, table] : tables) {
      const bool all_fit = keeps_declared_types(table);
      results_.emplace(name, all_fit);
      if (!all_fit) return PreparedTypes::are_wrong;
    }
  } catch (const Error&) {
    // The next `prepare` meets this error again, and knows whether to fail or to leave the table out.
    return pool_.has_snapshot() ? PreparedTypes::are_wrong : PreparedTypes::stand;
  }
  return PreparedTypes::stand;
}

}  // namespace sqlxml::sqlite
