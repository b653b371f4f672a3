#pragma once

namespace sqlxml::sqlite {

/// Stops SQLite counting its memory, for which every allocation of every thread takes one lock. It is for
/// the start of `main`: the setting is the whole process's, so the library leaves it alone.
void stop_counting_memory();

}  // namespace sqlxml::sqlite
