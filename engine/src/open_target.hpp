#pragma once

#include "sources/internal/target.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Opens postgresql://..., or an SQLite file that need not exist.
std::unique_ptr<Target> open_target(std::string_view location, const DiagnosticHandler& on_warning);

/// The same database for reading. It must exist.
std::unique_ptr<Source> open_target_as_source(std::string_view location);

}  // namespace sqlxml
