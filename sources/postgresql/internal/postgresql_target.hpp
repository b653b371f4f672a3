#pragma once

#include "sources/internal/target.hpp"

namespace sqlxml::postgresql {

/// Connects to a database to import into, with any URI or connection string that libpq takes.
std::unique_ptr<Target> open_target(std::string_view connection, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::postgresql
