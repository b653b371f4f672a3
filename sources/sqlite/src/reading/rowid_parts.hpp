// Divides an SQLite table so that several threads can read it at once.
//
//     RowidRanges::next --> rowids 1..9000     --> worker 0: its connection and RowScan --> batches
//                       --> rowids 9001..18000 --> worker 1: its connection and RowScan --> batches
//                       --> ...
//
// Ranges are handed out in the order of their rowids, so the caller can put the results back in the table's
// order. Both the export (row_readers.hpp) and the check of declared types (declaration_scan.hpp) read this
// way. The comment on Database explains how all the connections come to see the same data.
#pragma once

#include <atomic>
#include <map>
#include <set>

#include "sources/internal/table_parts.hpp"
#include "sources/sqlite/src/reading/row_scan.hpp"

namespace sqlxml::sqlite {

/// The connections of the workers. They all see the same snapshot as the first, which is the source's own.
class ConnectionPool {
 public:
  explicit ConnectionPool(const Database& first) : first_(first) { RowScan::install(first); }

  bool is_virtual(const std::string& table);

  /// False if an error has ended the transaction of any connection.
  bool has_snapshot() const;

  /// Tries to have `count` connections, and returns how many of them there are.
  std::size_t open(std::size_t count);
  const Database& at(std::size_t worker) const { return worker == 0 ? first_ : *others_.at(worker - 1); }

 private:
  const Database& first_;
  std::vector<std::unique_ptr<Database>> others_;
  std::optional<std::set<std::string>> virtual_tables_;
};

/// Hands out consecutive ranges of a table's rowids, each meant to hold a few batches. Rowids can be dense or
/// sparse, and rows small or large, so the width of the next range is adjusted to what the earlier ones held.
class RowidRanges {
 public:
  /// Returns null for a view, a query, a virtual table or a table without a rowid. The arguments must outlive
  /// the result.
  static std::unique_ptr<RowidRanges> of(ConnectionPool& pool, const Table& table, const Shard& shard);

  struct Range {
    RowScan& rows;  ///< The worker's scan, set to this range.
    std::uint64_t width;
  };

  RowidRanges(ConnectionPool& pool, const Table& table, const std::string& rowid, const Shard& shard);

  const Table& table() const { return table_; }
  std::size_t open_connections(std::size_t count) { return pool_.open(count); }
  bool has_more() const { return start_.has_value(); }
  /// Returns the next range, or nothing after the last. Calls must not overlap.
  std::optional<Range> next(std::size_t worker);

  /// Reports how much a finished range held, to size the later ones. Any thread may call this.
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
