#pragma once

#include <filesystem>

#include "sources/internal/target.hpp"

namespace sqlxml::sqlite {

/// Opens a database to import into. If the file does not exist yet, it appears only on `commit`.
std::unique_ptr<Target> open_target(const std::filesystem::path& path, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::sqlite
