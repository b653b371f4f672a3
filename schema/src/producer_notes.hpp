#pragma once

#include <deque>
#include <span>

#include "schema/internal/declarations.hpp"
#include "schema/src/xsd_tree.hpp"

namespace sqlxml {

/// Adds what .NET's DataSet and Access say of keys in their own attributes and annotations, which Xerces's
/// model does not keep. `globals` are the global elements, and `keys` owns their keys.
void add_producer_notes(const XsdNode& schema, std::span<DeclaredElement* const> globals,
                        std::deque<DeclaredKey>& keys);

}  // namespace sqlxml
