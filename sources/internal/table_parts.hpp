#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// A table's rows, cut into consecutive parts that several worker threads can read at once. Every worker has
/// a connection of its own, and all connections see the same snapshot. A part is a range of rowids in SQLite,
/// and a range of pages in PostgreSQL.
class TableParts : public Interface {
 public:
  /// Tries to have a connection for each of `count` workers, and returns how many there are. That is at least
  /// one, since worker 0 uses the source's own connection.
  virtual std::size_t open_connections(std::size_t count) = 0;

  virtual bool has_more() const = 0;

  /// How many rows come before the next part, if that is known.
  virtual std::optional<std::uint64_t> rows_before_next() const { return std::nullopt; }

  /// A reader of the next part in the table's order, on the connection of `worker`. Calls must not overlap,
  /// and the worker must be done with its previous reader. The reader's errors should have no row number,
  /// since it cannot know how many rows the earlier parts have.
  virtual std::unique_ptr<RowReader> next(std::size_t worker) = 0;
};

}  // namespace sqlxml
