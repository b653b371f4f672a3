#pragma once

#include <filesystem>

#include "sources/internal/target.hpp"

namespace sqlxml::sqlite {

/// A file that does not exist yet appears only on `commit`.
std::unique_ptr<Target> open_target(const std::filesystem::path& path, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::sqlite
