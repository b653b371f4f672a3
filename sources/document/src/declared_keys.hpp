#pragma once

#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

/// Finds the elements and the values that the identity constraints of the outline's XSDs select, and adds
/// them as keys. A constraint that holds only within each row of a table is no key of SQL, and is left out.
void add_declared_keys(Outline& outline, const DiagnosticHandler& on_warning);

Diagnostic left_out_key_warning(std::string_view name);

}  // namespace sqlxml::document
