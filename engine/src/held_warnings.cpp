#include "engine/src/held_warnings.hpp"

#include <utility>

#include "base/internal/messages.hpp"

namespace sqlxml {

DiagnosticHandler HeldWarnings::handler() {
  return [this](const Diagnostic& warning) {
    std::unique_lock lock(mutex_);
    if (is_holding_) {
      held_.push_back(warning);
      return;
    }
    lock.unlock();
    warn(on_warning_, warning);
  };
}

void HeldWarnings::hold() {
  const std::scoped_lock lock(mutex_);
  is_holding_ = true;
}

void HeldWarnings::pass_on() {
  std::unique_lock lock(mutex_);
  const std::vector<Diagnostic> warnings = std::exchange(held_, {});
  lock.unlock();
  for (const Diagnostic& warning : warnings) warn(on_warning_, warning);
}

void HeldWarnings::release() {
  std::unique_lock lock(mutex_);
  is_holding_ = false;
  lock.unlock();
  pass_on();
}

}  // namespace sqlxml
