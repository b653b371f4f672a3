#pragma once

#include <vector>

#include "mapping/internal/shape.hpp"
#include "schema/src/shape_annotation.hpp"
#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// Writes the tables' keys as identity constraints of the root element. A key that XML Schema cannot express
/// is left out, with a warning. The caller must have checked that the rows keep to the others.
///
/// Each of `tables` gets the keys that an import should create. Those include any that only the shape keeps
/// from being a constraint.
void write_keys(XsdBuilder& xsd, const DocumentShape& shape, std::span<AnnotatedTable> tables,
                const MappingOptions& options, const DiagnosticHandler& on_warning);

}  // namespace sqlxml
