#pragma once

#include <cstdint>

// SQLite's settings for the whole process. The command sets them, but the library never does, since its host
// may use SQLite too. They work only before SQLite's first use.
namespace sqlxml::sqlite {

/// Turns off SQLite's memory statistics, which make every allocation of every thread take the same lock.
void stop_counting_memory();

/// Limits the memory of all connections together, which turns the statistics on again. 0 means no limit.
void limit_memory(std::uint64_t bytes);

}  // namespace sqlxml::sqlite
