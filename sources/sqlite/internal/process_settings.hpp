#pragma once

#include <cstdint>

// Settings of the whole process, so the library leaves them alone. They work only before SQLite's first use.
namespace sqlxml::sqlite {

/// Stops SQLite counting its memory, for which every allocation of every thread takes one lock.
void stop_counting_memory();

/// Bounds the memory of all connections together, for which SQLite counts it again. 0 is no limit.
void limit_memory(std::uint64_t bytes);

}  // namespace sqlxml::sqlite
