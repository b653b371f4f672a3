#pragma once

#include <deque>

#include "mapping/internal/shape.hpp"
#include "schema/src/xsd_tree.hpp"

namespace sqlxml {

/// Adds to `tables` the keys that the identity constraints of `root_element` stand for, and warns of each
/// constraint that is no key of SQL. `shape` is that of `root_element`, and points into `tables`. Returns
/// whether any constraint is over the columns of a table.
bool read_keys(const XsdNode& root_element, const DocumentShape& shape, std::deque<Table>& tables,
               const DiagnosticHandler& on_warning);

}  // namespace sqlxml
