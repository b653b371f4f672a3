#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "sources/internal/table_parts.hpp"

namespace sqlxml {

/// Hands a table's parts to workers, and their output to one collector in the parts' order. A worker that
/// is too far ahead waits, so memory is bounded whatever the size of a part.
class OrderedParts {
 public:
  /// What a worker has made of a part so far. It lasts until the worker has called `end`.
  struct Output {
    std::deque<std::string> blocks{};
    std::uint64_t rows = 0;
    bool has_ended = false;
    std::exception_ptr error{};
  };

  struct Assignment {
    std::unique_ptr<RowReader> rows;
    Output* output;
  };

  /// Thrown at a worker after `cancel`.
  struct Cancelled {};

  OrderedParts(TableParts& parts, std::size_t workers) : parts_(parts), window_(workers + 2) {}

  // For workers.
  std::optional<Assignment> take(std::size_t worker);
  void put(Output& output, std::string_view bytes, std::uint64_t rows);
  void end(Output& output, std::uint64_t rows, std::exception_ptr error);

  /// Passes on each block with the number of rows so far, counting from `rows`, and returns the last such
  /// number. Throws the first error in order, with its row counted in the same way.
  std::uint64_t collect(std::uint64_t rows,
                        const std::function<void(std::string_view, std::uint64_t)>& on_block);

  void cancel();

 private:
  TableParts& parts_;
  std::size_t window_;
  std::mutex mutex_;
  std::condition_variable has_room_;
  std::condition_variable has_output_;
  std::deque<Output> outputs_;
  std::vector<std::string> spare_blocks_;
  bool has_no_more_ = false;
  bool is_cancelled_ = false;
};

}  // namespace sqlxml
