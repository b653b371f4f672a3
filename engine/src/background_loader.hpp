#pragma once

#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "engine/src/held_warnings.hpp"
#include "sources/internal/target.hpp"

namespace sqlxml {

/// Runs a TableLoader on a thread of its own, so that an import parses the next rows meanwhile.
///
///         calling thread                            second thread
///     bytes ─▶ parse and cast ─▶ ring of batches ─▶ TableLoader
///
/// The calling thread keeps the parsing, because that calls the user's ByteSource, which may block for ever
/// or belong to that thread. The loader's warnings are held, and passed on by the calling thread. Its error
/// ends the loading, and is thrown by a later call here. By then the parser may have failed on a later row,
/// so call `finish` after such a failure too: the loader's error is about an earlier batch.
///
/// Memory is bounded: `write` waits while the ring is full, and until a batch of large rows is loaded.
class BackgroundLoader {
 public:
  /// The loader must give its warnings to `warnings`. Both must outlive this.
  BackgroundLoader(TableLoader& loader, std::size_t column_count, HeldWarnings& warnings);

  /// Takes the batch's rows without copying them, and leaves it empty.
  void write(RowBatch& batch);

  /// Waits for all the rows so far, and passes their warnings on. Returns false if the loader has failed.
  bool catch_up();

  /// Catches up, and throws the loader's error if there is one. Otherwise the calling thread may use the
  /// loader again. Either way, warnings are no longer held. It does nothing if the handler of warnings has
  /// thrown.
  void finish();

 private:
  /// Waits until at most `count` batches are not loaded, and passes warnings on. Returns the loader's error.
  std::exception_ptr wait_for_backlog(std::size_t count);
  void load_all(const std::stop_token& stop);

  TableLoader& loader_;
  HeldWarnings& warnings_;
  bool has_handler_thrown_ = false;
  /// Batch n is in slot n % size. The second thread owns those from `loaded_` up to `written_`, and the
  /// calling thread owns the other slots, which are empty.
  std::vector<RowBatch> ring_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::size_t written_ = 0;
  std::size_t loaded_ = 0;
  std::exception_ptr error_;
  /// Declared last, so that the thread is stopped and joined before the other members are destroyed.
  std::jthread thread_;
};

}  // namespace sqlxml
