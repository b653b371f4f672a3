#pragma once

#include "sources/internal/target.hpp"

namespace sqlxml::script {

/// A target that writes standard SQL to `sink`, which must outlive it. It cannot know which tables exist, so
/// `find` finds none and `drop` writes DROP TABLE IF EXISTS. Without `commit`, the script ends in ROLLBACK.
std::unique_ptr<Target> open_target(Sink& sink, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::script
