#include "cli/src/progress_line.hpp"

#include <utility>

#include <fmt/format.h>
#include <unistd.h>

#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "cli/src/console.hpp"

namespace sqlxml::cli {
namespace {

constexpr std::string_view erase_line = "\r\x1B[K";
constexpr std::chrono::milliseconds refresh_interval{100};
/// Keeps the line within 80 columns, since one that wraps cannot be rewritten.
constexpr std::size_t max_name_bytes = 36;

}  // namespace

bool ProgressLine::can_show(std::string_view output) {
  return ::isatty(STDERR_FILENO) != 0 && (output != "-" || ::isatty(STDOUT_FILENO) == 0);
}

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (progress.rows == 0) {
    table_ = utf8_prefix(printable(progress.table), max_name_bytes);
    table_start_ = now;
    return;
  }
  if (now - last_shown_ < refresh_interval) return;
  const double seconds = std::max(std::chrono::duration<double>(now - table_start_).count(), 1e-6);
  print_message(fmt::format("{}{}: {} rows, {:.0f} rows/s", erase_line, table_, progress.rows,
                            static_cast<double>(progress.rows) / seconds));
  last_shown_ = now;
  is_shown_ = true;
}

void ProgressLine::erase() {
  if (is_shown_) print_message(erase_line);
  is_shown_ = false;
}

}  // namespace sqlxml::cli
