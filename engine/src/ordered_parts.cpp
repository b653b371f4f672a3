#include "engine/src/ordered_parts.hpp"

#include <utility>

namespace sqlxml {
namespace {

constexpr std::size_t max_block_bytes = std::size_t{256} * 1024;
constexpr std::size_t max_blocks_in_part = 16;
/// Waking the collector for every block would cost more than copying the block does.
constexpr std::size_t blocks_worth_waking_for = 8;

/// Throws a worker's error again, with `rows` added to the row number in its position.
[[noreturn]] void rethrow_after(std::uint64_t rows, const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    Diagnostic diagnostic = error.diagnostic();
    if (!diagnostic.position.row) throw;
    *diagnostic.position.row += rows;
    throw Error(diagnostic.message, diagnostic.sqlstate, diagnostic.position);
  }
}

}  // namespace

std::optional<OrderedParts::Assignment> OrderedParts::take_part(std::size_t worker) {
  std::unique_lock lock(mutex_);
  has_room_.wait(lock, [&] { return outputs_.size() < max_open_parts_ || has_no_more_; });
  if (has_no_more_) return std::nullopt;
  try {
    if (parts_.has_more()) {
      const std::optional<std::uint64_t> rows_before = parts_.rows_before_next();
      return Assignment{parts_.next(worker), &outputs_.emplace_back(Output{.rows_before = rows_before})};
    }
  } catch (...) {
    // The part could not be opened. An empty part in its place carries the error to the collector.
    outputs_.push_back({.has_ended = true, .error = std::current_exception()});
  }
  has_no_more_ = true;
  has_output_.notify_one();
  return std::nullopt;
}

void OrderedParts::add_bytes(Output& output, std::string_view bytes, std::uint64_t rows) {
  std::unique_lock lock(mutex_);
  while (!bytes.empty()) {
    has_room_.wait(lock, [&] { return output.blocks.size() < max_blocks_in_part || is_cancelled_; });
    if (is_cancelled_) throw Cancelled();
    std::string block;
    if (!spare_blocks_.empty()) {
      block = std::move(spare_blocks_.back());
      spare_blocks_.pop_back();
    }
    lock.unlock();
    block.assign(bytes.substr(0, max_block_bytes));
    bytes.remove_prefix(block.size());
    lock.lock();
    output.blocks.push_back(std::move(block));
    output.rows = rows;
    if (&output == &outputs_.front() && output.blocks.size() >= blocks_worth_waking_for)
      has_output_.notify_one();
  }
}

void OrderedParts::end_part(Output& output, std::uint64_t rows, std::exception_ptr error) {
  const std::scoped_lock lock(mutex_);
  if (error) has_no_more_ = true;
  output.rows = rows;
  output.has_ended = true;
  output.error = std::move(error);
  if (&output == &outputs_.front()) has_output_.notify_one();
}

bool OrderedParts::has_work_for_collector() const {
  if (outputs_.empty()) return has_no_more_;
  return outputs_.front().has_ended || !outputs_.front().blocks.empty();
}

std::uint64_t OrderedParts::collect(std::uint64_t rows_before, const BlockHandler& on_block) {
  std::uint64_t rows = rows_before;
  std::unique_lock lock(mutex_);
  for (;;) {
    has_output_.wait(lock, [&] { return has_work_for_collector(); });
    if (outputs_.empty()) return rows;
    Output& head = outputs_.front();
    if (head.blocks.empty()) {  // So the part has ended.
      if (head.error) rethrow_after(head.rows_before ? 0 : rows, head.error);
      rows += head.rows;
      outputs_.pop_front();
    } else {
      std::string block = std::move(head.blocks.front());
      head.blocks.pop_front();
      const std::uint64_t rows_so_far = rows + head.rows;
      lock.unlock();
      on_block(block, rows_so_far);
      lock.lock();
      spare_blocks_.push_back(std::move(block));
    }
    has_room_.notify_all();
  }
}

void OrderedParts::cancel() {
  const std::scoped_lock lock(mutex_);
  has_no_more_ = true;
  is_cancelled_ = true;
  has_room_.notify_all();
}

}  // namespace sqlxml
