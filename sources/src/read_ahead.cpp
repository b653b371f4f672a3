#include "sources/internal/read_ahead.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

namespace sqlxml {
namespace {

constexpr std::size_t ring_size = 8;

/// Reads batches into a ring on a thread of its own. Batch n is in slot n % ring_size. The consumer owns the
/// batches from `consumed_` up to `filled_`, and the reading thread owns the other slots.
class ReadAhead {
 public:
  ReadAhead(RowReader& reader, std::size_t column_count) : reader_(reader) {
    for (std::size_t i = 0; i < ring_size; ++i) ring_.emplace_back(column_count);
    thread_ = std::jthread([this](const std::stop_token& stop) { read_all(stop); });
  }

  /// Returns the next batch, or null after the last. The previous batch is cleared for reuse.
  const RowBatch* next() {
    std::unique_lock lock(mutex_);
    if (consumer_has_batch_) {
      ring_[consumed_ % ring_size].clear();
      ++consumed_;
    }
    consumer_has_batch_ = true;
    if (has_room()) changed_.notify_all();
    changed_.wait(lock, [&] { return consumed_ < filled_ || has_ended_; });
    if (consumed_ < filled_) return &ring_[consumed_ % ring_size];
    if (error_) std::rethrow_exception(error_);
    return nullptr;
  }

 private:
  /// Whether to read another batch now. After a batch of large rows the thread waits for the consumer, since
  /// reading ahead would multiply the memory. It must also wait after a batch that borrows the reader's
  /// memory.
  bool has_room() const {
    constexpr std::size_t max_bytes_ahead = std::size_t{8} << 20U;
    if (consumed_ == filled_) return true;
    const RowBatch& last = ring_[(filled_ - 1) % ring_size];
    return filled_ - consumed_ < ring_size && !last.has_borrowed() &&
           last.kept_bytes() < max_bytes_ahead / ring_size;
  }

  void read_all(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!has_ended_) {
      changed_.wait(lock, stop, [&] { return has_room(); });
      if (stop.stop_requested()) return;
      RowBatch& batch = ring_[filled_ % ring_size];
      std::exception_ptr error;
      lock.unlock();
      try {
        reader_.read(batch);
      } catch (...) {
        error = std::current_exception();
      }
      lock.lock();
      error_ = error;
      has_ended_ = error || batch.row_count() == 0;
      if (!has_ended_) ++filled_;
      changed_.notify_all();
    }
  }

  RowReader& reader_;
  std::vector<RowBatch> ring_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::size_t filled_ = 0;
  std::size_t consumed_ = 0;
  bool consumer_has_batch_ = false;
  bool has_ended_ = false;
  std::exception_ptr error_;
  /// Declared last, so that the thread is stopped and joined before the other members are destroyed.
  std::jthread thread_;
};

}  // namespace

void for_each_batch(RowReader& reader, std::size_t column_count,
                    const std::function<void(const RowBatch&)>& consume) {
  // A small table is not worth a thread.
  for (RowBatch batch(column_count); !batch.is_full();) {
    batch.clear();
    reader.read(batch);
    if (batch.row_count() == 0) return;
    consume(batch);
  }
  ReadAhead ahead(reader, column_count);
  while (const RowBatch* batch = ahead.next()) consume(*batch);
}

}  // namespace sqlxml
