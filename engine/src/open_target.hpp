#pragma once

#include "sources/internal/target.hpp"

namespace sqlxml {

/// Opens postgresql://..., or an SQLite file that need not exist.
std::unique_ptr<Target> open_target(std::string_view location, const DiagnosticHandler& on_warning);

}  // namespace sqlxml
