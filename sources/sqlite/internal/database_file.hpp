#pragma once

#include <filesystem>

namespace sqlxml::sqlite {

/// Asks SQLite, since opening the file in any other way would drop the locks of the program's connections.
bool is_database_file(const std::filesystem::path& path);

}  // namespace sqlxml::sqlite
