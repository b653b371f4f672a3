#pragma once

#include <atomic>
#include <map>
#include <set>

#include "sources/sqlite/src/row_scan.hpp"
#include "sources/src/divisible_source.hpp"

namespace sqlxml::sqlite {

/// Connections that all see what the first does.
class Lanes {
 public:
  explicit Lanes(const Database& first) : first_(first) { RowScan::install(first); }

  bool is_virtual(const std::string& table);

  /// Returns how many there are now, up to `count`.
  std::size_t open(std::size_t count);
  const Database& at(std::size_t lane) const { return lane == 0 ? first_ : *others_.at(lane - 1); }

 private:
  const Database& first_;
  std::vector<std::unique_ptr<Database>> others_;
  std::optional<std::set<std::string>> virtual_tables_;
};

/// Divides a table into ranges of rowids, each as wide as is likely to hold a few batches.
class RowidRanges {
 public:
  /// Null for a view, a query, a virtual table or one without a rowid. The arguments must outlive the result.
  static std::unique_ptr<RowidRanges> of(Lanes& lanes, const Table& table, const Shard& shard);

  struct Range {
    RowScan& rows;  ///< The lane's own, ready to run.
    std::uint64_t width;
  };

  RowidRanges(Lanes& lanes, const Table& table, const std::string& rowid, const Shard& shard);

  std::size_t open_lanes(std::size_t count) { return lanes_.open(count); }
  bool has_more() const { return start_.has_value(); }
  /// Calls never overlap.
  std::optional<Range> next(std::size_t lane);

  /// Tells what a range held. Any thread may.
  void learn(std::uint64_t width, std::uint64_t rows, std::uint64_t bytes);

 private:
  struct LaneStatements {
    RowScan rows;
    Statement first_rowid;
  };

  LaneStatements& statements(std::size_t lane);
  void seek(std::size_t lane, std::int64_t at_least);

  Lanes& lanes_;
  const Table& table_;
  std::string rowid_;
  Shard shard_;
  std::string first_rowid_sql_;
  std::uint64_t wanted_rows_;
  std::map<std::size_t, LaneStatements> statements_;
  std::optional<std::int64_t> start_;
  std::atomic<std::uint64_t> width_;
};

}  // namespace sqlxml::sqlite
