#pragma once

#include <chrono>
#include <string>

#include "cli/src/console.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml::cli {

/// One line on the terminal that is rewritten as a job goes on, and erased at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  /// Sets a job's callbacks to print its warnings, and to show its progress if `can_show`.
  template <class Options>
  void attach(Options& options, std::string_view output) {
    options.on_warning = [this](const Diagnostic& warning) {
      erase();
      print_warning(warning);
    };
    if (can_show(output)) options.on_progress = [this](const Progress& now) { show(now); };
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Whether standard error is a terminal, and the data is not also going to a terminal.
  static bool can_show(std::string_view output);

  void show(const Progress& progress);
  void erase();

  std::string table_;
  Clock::time_point table_start_;
  Clock::time_point last_shown_;
  bool is_shown_ = false;
};

}  // namespace sqlxml::cli
