#pragma once

#include <mutex>
#include <vector>

#include "sqlxml/base/error.hpp"

namespace sqlxml {

/// Stands before the user's handler of warnings, and can keep them from it for a while: because they may turn
/// out to be wrong, or because they arise on another thread. The user's handler is never called for those
/// that are still held when this is destroyed.
class HeldWarnings {
 public:
  explicit HeldWarnings(DiagnosticHandler on_warning) : on_warning_(std::move(on_warning)) {}

  /// The result must not outlive this. While warnings are held, any thread may call it.
  DiagnosticHandler handler();

  void hold();
  /// Gives the user's handler the warnings so far, and goes on holding later ones.
  void pass_on();
  /// The same, but later warnings go straight to the user's handler.
  void release();

 private:
  DiagnosticHandler on_warning_;
  std::mutex mutex_;
  bool is_holding_ = false;
  std::vector<Diagnostic> held_;
};

}  // namespace sqlxml
