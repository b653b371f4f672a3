#include "base/internal/exit_cleanup.hpp"

#include <atomic>
#include <utility>

#include <unistd.h>

namespace sqlxml {
namespace {

// None of these has a destructor, so they are still usable if a signal comes while the process exits.
std::recursive_mutex cleanups_mutex;
ExitCleanup* newest_cleanup = nullptr;
std::atomic<bool> exit_is_announced = false;

}  // namespace

ExitCleanup::ExitCleanup(std::function<void()> undo) : undo_(std::move(undo)) {
  const auto lock = put_off();
  older_ = std::exchange(newest_cleanup, this);
}

ExitCleanup::~ExitCleanup() {
  const auto lock = put_off();
  ExitCleanup** link = &newest_cleanup;
  while (*link != this) link = &(*link)->older_;
  *link = older_;
}

std::unique_lock<std::recursive_mutex> ExitCleanup::put_off() { return std::unique_lock(cleanups_mutex); }

void ExitCleanup::announce() noexcept { exit_is_announced = true; }

void ExitCleanup::wait_if_announced() {
  while (exit_is_announced) ::pause();
}

void ExitCleanup::run_all() {
  cleanups_mutex.lock();
  for (const ExitCleanup* cleanup = newest_cleanup; cleanup != nullptr; cleanup = cleanup->older_)
    cleanup->undo_();
}

}  // namespace sqlxml
