#pragma once

#include "schema/src/xsd_tree.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {

/// Gives the tables the keys that the identity constraints of `root_element` stand for, and warns of any
/// other.
void read_keys(const XsdNode& root_element, XsdMapping& mapping, const DiagnosticHandler& on_warning);

}  // namespace sqlxml
