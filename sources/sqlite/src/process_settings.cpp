#include "sources/sqlite/internal/process_settings.hpp"

#include <algorithm>

#include <sqlite3.h>

namespace sqlxml::sqlite {

void stop_counting_memory() { sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); }

void limit_memory(std::uint64_t bytes) {
  if (bytes == 0) return;
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 1);
  sqlite3_hard_heap_limit64(static_cast<sqlite3_int64>(std::min<std::uint64_t>(bytes, INT64_MAX)));
}

}  // namespace sqlxml::sqlite
