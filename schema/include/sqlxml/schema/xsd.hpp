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

/// What an XSD is the mapping of.
struct XsdMapping {
  MappedObject object{};
  /// Those that it takes to read a document. The rest, such as the form of nulls, keep their defaults.
  MappingOptions options{};
};

/// 9.3 and 4.10.7: the tables of an XSD, with their keys. Types come from the annotations, or else from the
/// types' names, facets and bases. Warnings are of identity constraints that are no keys of SQL.
XsdMapping read_xsd(ByteSource& xsd, const DiagnosticHandler& on_warning = {});

}  // namespace sqlxml
