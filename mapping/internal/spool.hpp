#pragma once

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/internal/posix_file.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml {

/// Holds rows in the order in which they came. A script or a nested document can mix the rows of its
/// tables in any order, while the next stage takes one table at a time.
///
/// Rows are serialized into a buffer for their table, its "tail". A full tail is appended to one temporary
/// file that all tables share, and the table remembers that extent. If the tails together take too much
/// memory, all are written out. The file is unlinked, so it vanishes with the process.
class Spool {
 public:
  using Id = std::size_t;

  Id add_table();
  void append(Id table, std::span<const Value> row);
  void clear(Id table);
  /// Clears the table, and lets `add_table` use its id again.
  void remove_table(Id table);

  class Cursor {
   public:
    Cursor(const Spool& spool, Id table) : spool_(&spool), table_(table) {}

    /// Sets `row` to the next row, with its text and bytes stored in `batch`. Returns false after the last.
    bool read(std::vector<Value>& row, RowBatch& batch);

   private:
    const Spool* spool_;
    Id table_;
    std::size_t next_extent_ = 0;
    std::string block_;
    std::size_t used_ = 0;
  };

 private:
  struct Extent {
    std::uint64_t offset;
    std::size_t size;
  };
  struct Rows {
    std::vector<Extent> extents;
    std::string tail;
  };

  void write_out(Rows& rows);

  std::deque<Rows> tables_;
  std::vector<Id> free_ids_;
  std::unique_ptr<PosixFile> file_;
  std::uint64_t file_size_ = 0;
  std::size_t tail_bytes_ = 0;
};

}  // namespace sqlxml
