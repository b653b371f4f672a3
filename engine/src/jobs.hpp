#pragma once

#include <cstddef>

#include <sched.h>

namespace sqlxml {

/// How many cores this process may run on.
inline std::size_t usable_cores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<std::size_t>(CPU_COUNT(&cores)) : 1;
}

/// The number of threads that ExportOptions::jobs stands for.
inline std::size_t job_count(std::size_t jobs) { return jobs == 0 ? usable_cores() : jobs; }

}  // namespace sqlxml
