#pragma once

#include "schema/internal/declarations.hpp"

namespace sqlxml::document {

/// Whether all that an element may hold fits well within the limits on tables and columns. That of a large
/// standard such as UBL does not, since it allows millions of paths.
bool fits_in_tables(const DeclaredElement& root);

}  // namespace sqlxml::document
