#include "sources/sqlite/src/process_settings.hpp"

#include <sqlite3.h>

void sqlxml::sqlite::stop_counting_memory() { sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); }
