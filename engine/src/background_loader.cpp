#include "engine/src/background_loader.hpp"

#include <utility>

namespace sqlxml {
namespace {

constexpr std::size_t batches_in_ring = 8;
constexpr std::size_t large_batch_bytes = std::size_t{1} << 20U;

}  // namespace

BackgroundLoader::BackgroundLoader(TableLoader& loader, std::size_t column_count, HeldWarnings& warnings)
    : loader_(loader), warnings_(warnings) {
  for (std::size_t i = 0; i < batches_in_ring; ++i) ring_.emplace_back(column_count);
  thread_ = std::jthread([this](const std::stop_token& stop) { load_all(stop); });
  warnings_.hold();
}

void BackgroundLoader::write(RowBatch& batch) {
  const bool is_large = batch.kept_bytes() >= large_batch_bytes;
  {
    const std::scoped_lock lock(mutex_);
    std::swap(batch, ring_[written_ % batches_in_ring]);
    ++written_;
  }
  changed_.notify_all();
  if (const std::exception_ptr error = wait_for_backlog(is_large ? 0 : batches_in_ring - 1))
    std::rethrow_exception(error);
}

bool BackgroundLoader::catch_up() { return wait_for_backlog(0) == nullptr; }

void BackgroundLoader::finish() {
  if (has_handler_thrown_) return;
  const std::exception_ptr error = wait_for_backlog(0);
  warnings_.release();
  if (error) std::rethrow_exception(error);
}

std::exception_ptr BackgroundLoader::wait_for_backlog(std::size_t count) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return written_ - loaded_ <= count || error_; });
  std::exception_ptr error = error_;
  lock.unlock();
  try {
    warnings_.pass_on();
  } catch (...) {
    has_handler_thrown_ = true;
    throw;
  }
  return error;
}

void BackgroundLoader::load_all(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!error_) {
    changed_.wait(lock, stop, [&] { return loaded_ < written_; });
    if (stop.stop_requested()) return;
    RowBatch& batch = ring_[loaded_ % batches_in_ring];
    std::exception_ptr error;
    lock.unlock();
    try {
      loader_.write(batch);
    } catch (...) {
      error = std::current_exception();
    }
    batch.clear();
    lock.lock();
    error_ = std::move(error);
    ++loaded_;
    changed_.notify_all();
  }
}

}  // namespace sqlxml
