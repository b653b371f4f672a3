#pragma once

#include <functional>
#include <mutex>

namespace sqlxml {

/// What must be undone if a signal ends the process while this lasts, and no destructor runs. The library
/// catches no signal; the command does, and calls `run_all`.
class ExitCleanup {
 public:
  /// `undo` is called on another thread.
  explicit ExitCleanup(std::function<void()> undo);
  ExitCleanup(const ExitCleanup&) = delete;
  ExitCleanup& operator=(const ExitCleanup&) = delete;
  ~ExitCleanup();

  /// Makes `run_all` wait, for a few steps that must not be parted.
  [[nodiscard]] static std::unique_lock<std::recursive_mutex> put_off();

  /// For a signal handler: says that `run_all` is about to be called.
  static void announce() noexcept;
  /// Never returns after `announce`. Not for a thread that is putting off.
  static void wait_if_announced();

  /// The process must then end: every other call of this class blocks for good.
  static void run_all();

 private:
  std::function<void()> undo_;
  ExitCleanup* older_ = nullptr;
};

}  // namespace sqlxml
