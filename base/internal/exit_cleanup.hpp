#pragma once

#include <functional>
#include <mutex>

namespace sqlxml {

/// Registers work to be undone if a signal ends the process, since no destructor runs then. An example is
/// removing a temporary file.
///
/// Each object is in one process-wide list for as long as it lives. The library installs no signal handler.
/// The command does (cli/src/signals.cpp), and uses this class as follows:
///
///  1. The handler calls `announce`, and wakes a thread, because a handler may not take locks.
///  2. That thread calls `run_all`, which locks the list for good and runs each `undo`, newest first.
///  3. That thread ends the process.
///
/// The other threads keep running meanwhile, but block as soon as they create or destroy an ExitCleanup. So
/// the state that an `undo` uses stays alive, provided that it is destroyed after its ExitCleanup.
class ExitCleanup {
 public:
  /// `undo` is called on another thread, and only after a signal. The destructor does not call it.
  explicit ExitCleanup(std::function<void()> undo);
  ExitCleanup(const ExitCleanup&) = delete;
  ExitCleanup& operator=(const ExitCleanup&) = delete;
  ~ExitCleanup();

  /// Keeps `run_all` from starting while the returned lock is held. Use it for a few steps that a signal must
  /// not separate, such as renaming both a document and its XSD into place.
  [[nodiscard]] static std::unique_lock<std::recursive_mutex> put_off();

  /// Records that `run_all` is about to be called. It is safe in a signal handler.
  static void announce() noexcept;
  /// Blocks for ever if `announce` has been called, so that the caller does not act on a side effect of the
  /// signal. Do not call it while holding the lock of `put_off`, or `run_all` could never start.
  static void wait_if_announced();

  /// Runs every registered `undo`. The caller must then end the process, since the lock is never released.
  static void run_all();

 private:
  std::function<void()> undo_;
  ExitCleanup* older_ = nullptr;
};

}  // namespace sqlxml
