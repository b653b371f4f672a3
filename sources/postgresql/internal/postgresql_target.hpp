#pragma once

#include "sources/internal/target.hpp"

namespace sqlxml::postgresql {

std::unique_ptr<Target> open_target(std::string_view connection, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::postgresql
