#pragma once

#include "mapping/internal/shape.hpp"
#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// Writes the XSD of all documents of `shape`, which has one root and uses every column of its tables.
/// Warnings are of keys that XML Schema cannot express.
void write_xsd(const DocumentShape& shape, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning);

}  // namespace sqlxml
