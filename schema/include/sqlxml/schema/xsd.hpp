#pragma once

#include <span>

#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// The XSD of a table, schema or catalog. It stands alone: it imports nothing. Warnings are of keys
/// that XML Schema cannot express.
void write_xsd(const MappedObject& object, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning = {});

/// 9.7: an XSD that only defines `types`, and the types that they are made of.
void write_types_xsd(std::span<const SqlType> types, const MappingOptions& options, Sink& sink);

/// Clause 22: the XSD of the annotations in the sqlxml namespace.
void write_sqlxml_xsd(Sink& sink);

}  // namespace sqlxml
