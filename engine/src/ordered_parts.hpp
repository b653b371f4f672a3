#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "sources/internal/table_parts.hpp"

namespace sqlxml {

/// The meeting point of a parallel export's threads; parallel_export.hpp has the whole picture. It hands a
/// table's parts to the workers, keeps a queue of encoded blocks for each part that is under way, and gives
/// the blocks to one collecting thread in the parts' order. One mutex guards all of it, and the TableParts
/// too.
///
/// Two limits bound memory, whatever the size of a part: at most two more parts than workers are under way,
/// and each has at most 16 blocks of 256 KiB waiting. Neither can deadlock, since the collector always drains
/// the oldest part, and that one has a worker or has ended.
class OrderedParts {
 public:
  /// What a worker has made of a part so far. A worker only passes it back, and not after `end_part`.
  struct Output {
    std::deque<std::string> blocks{};
    std::uint64_t rows = 0;  ///< Counted from the start of the part.
    bool has_ended = false;
    std::exception_ptr error{};
    /// Set if the part knows how many rows come before it. Its errors then count from the start of the table.
    std::optional<std::uint64_t> rows_before{};
  };

  struct Assignment {
    std::unique_ptr<RowReader> rows;
    Output* output;
  };

  /// What `add_bytes` throws after `cancel`, to unwind a worker from the middle of a part.
  struct Cancelled {};

  OrderedParts(TableParts& parts, std::size_t workers) : parts_(parts), max_open_parts_(workers + 2) {}

  /// For a worker: waits until another part may start, and returns it. Returns nothing if the table has no
  /// more parts, a part has failed, or the export is cancelled.
  std::optional<Assignment> take_part(std::size_t worker);

  /// For a worker: copies encoded bytes into the part's queue, and waits while that is full. `rows` is how
  /// many rows of the part the worker has finished, for progress reports.
  void add_bytes(Output& output, std::string_view bytes, std::uint64_t rows);

  /// For a worker: says that the part is complete, or has failed if `error` is set.
  void end_part(Output& output, std::uint64_t rows, std::exception_ptr error);

  using BlockHandler = std::function<void(std::string_view block, std::uint64_t rows_so_far)>;

  /// For the collector: passes every block to `on_block` in order, and returns the table's number of rows.
  /// `rows_before` were written before the first of these parts. On reaching a part that failed, it throws
  /// that part's error, with the row counted from the start of the table.
  std::uint64_t collect(std::uint64_t rows_before, const BlockHandler& on_block);

  /// Wakes every waiting worker, and makes each stop. Only for use when `collect` is not running.
  void cancel();

 private:
  /// Whether the collector has a block to pass on, a part to close, or the end of the table to report.
  bool has_work_for_collector() const;

  TableParts& parts_;
  std::size_t max_open_parts_;
  std::mutex mutex_;
  std::condition_variable has_room_;       ///< Workers wait on this.
  std::condition_variable has_output_;     ///< The collector waits on this.
  std::deque<Output> outputs_;             ///< Of the parts under way, the oldest first.
  std::vector<std::string> spare_blocks_;  ///< Collected blocks, whose memory is used again.
  bool has_no_more_ = false;               ///< No further part will start.
  bool is_cancelled_ = false;
};

}  // namespace sqlxml
