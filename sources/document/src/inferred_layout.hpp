#pragma once

#include "sources/document/internal/survey.hpp"
#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

/// Chooses the tables of an outline, and builds the shape that leads to them.
Layout inferred_layout(const Outline& outline, const LayoutOptions& options,
                       const DiagnosticHandler& on_warning);

}  // namespace sqlxml::document
