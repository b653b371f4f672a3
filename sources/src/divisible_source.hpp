#pragma once

#include "sources/src/internal_source.hpp"

namespace sqlxml {

/// A table's rows as a sequence of parts, which several threads can read at once from one snapshot.
class TableParts : public Interface {
 public:
  /// A lane is a connection, and lane 0 is always there. Returns how many there are now, up to `count`.
  virtual std::size_t open_lanes(std::size_t count) = 0;

  virtual bool has_more() const = 0;

  /// The next part. Calls never overlap, and a lane has one reader at a time.
  virtual std::unique_ptr<RowReader> next(std::size_t lane) = 0;
};

class DivisibleSource : public InternalSource {
 public:
  /// The parts of one shard, in the table's order. Null if the table cannot be divided.
  virtual std::unique_ptr<TableParts> parts_of(const Table& table, const Shard& shard) = 0;
};

}  // namespace sqlxml
