#pragma once

#include <chrono>
#include <string>

#include "sqlxml/engine/export.hpp"

namespace sqlxml::cli {

/// One line on the terminal that is rewritten as a job goes on, and erased at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  /// Whether standard error is a terminal that the data is not going to as well.
  static bool has_room(std::string_view output);

  void show(const Progress& progress);
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  std::string table_;
  Clock::time_point table_start_;
  Clock::time_point last_shown_;
  bool is_shown_ = false;
};

}  // namespace sqlxml::cli
