#pragma once

#include "schema/internal/declarations.hpp"

namespace sqlxml::document {

/// Without those that only a derived type has.
std::size_t own_attribute_count(const DeclaredType& type);

/// Whether an element is a recursion of an ancestor. Two global elements are different things even if they
/// share a type, as `and` and `or` may.
bool is_recursion(const DeclaredElement& ancestor, const DeclaredElement& element);

/// Whether all that an element may hold fits well within the limits on tables and columns. That of a large
/// standard such as UBL does not, since it allows millions of paths.
bool fits_in_tables(const DeclaredElement& root);

}  // namespace sqlxml::document
