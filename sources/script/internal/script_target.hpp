#pragma once

#include "sources/internal/target.hpp"

namespace sqlxml::script {

/// Writes standard SQL to `sink`, which must outlive the target. No table exists for it, so `drop` is
/// conditional. Without `commit`, the script ends in ROLLBACK.
std::unique_ptr<Target> open_target(Sink& sink, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::script
