#pragma once

#include <atomic>
#include <map>
#include <set>

#include "sources/internal/table_parts.hpp"
#include "sources/sqlite/internal/row_scan.hpp"

namespace sqlxml::sqlite {

/// Connections that all see what the first does.
class ConnectionPool {
 public:
  explicit ConnectionPool(const Database& first) : first_(first) { RowScan::install(first); }

  bool is_virtual(const std::string& table);

  /// Returns how many there are now, up to `count`.
  std::size_t open(std::size_t count);
  const Database& at(std::size_t worker) const { return worker == 0 ? first_ : *others_.at(worker - 1); }

 private:
  const Database& first_;
  std::vector<std::unique_ptr<Database>> others_;
  std::optional<std::set<std::string>> virtual_tables_;
};

/// Divides a table into ranges of rowids, each as wide as is likely to hold a few batches.
class RowidRanges {
 public:
  /// Null for a view, a query, a virtual table or one without a rowid. The arguments must outlive the result.
  static std::unique_ptr<RowidRanges> of(ConnectionPool& pool, const Table& table, const Shard& shard);

  struct Range {
    RowScan& rows;  ///< The worker's own, ready to run.
    std::uint64_t width;
  };

  RowidRanges(ConnectionPool& pool, const Table& table, const std::string& rowid, const Shard& shard);

  std::size_t open_connections(std::size_t count) { return pool_.open(count); }
  bool has_more() const { return start_.has_value(); }
  /// Calls never overlap.
  std::optional<Range> next(std::size_t worker);

  /// Tells what a range held. Any thread may.
  void learn(std::uint64_t width, std::uint64_t rows, std::uint64_t bytes);

 private:
  struct WorkerStatements {
    RowScan rows;
    Statement first_rowid;
  };

  WorkerStatements& statements(std::size_t worker);
  void seek(std::size_t worker, std::int64_t at_least);

  ConnectionPool& pool_;
  const Table& table_;
  std::string rowid_;
  Shard shard_;
  std::string first_rowid_sql_;
  std::uint64_t wanted_rows_;
  std::map<std::size_t, WorkerStatements> statements_;
  std::optional<std::int64_t> start_;
  std::atomic<std::uint64_t> width_;
};

}  // namespace sqlxml::sqlite
