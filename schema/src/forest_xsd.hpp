#pragma once

#include "schema/src/xsd_tree.hpp"

namespace sqlxml {

/// Whether the XSD is that of a forest of one table, whose document is any number of rows. XML Schema cannot
/// say that, so our XSDs have the annotation `<ext:mapping forest="true"/>`. Those of release 1.0 lack it,
/// and are known by their whole layout.
bool describes_forest(const XsdTree& xsd);

}  // namespace sqlxml
