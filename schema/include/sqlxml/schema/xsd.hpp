#pragma once

#include <span>

#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// Writes the XSD of a table, schema or catalog. It imports no other file. A key that XML Schema cannot
/// express is left out, with a warning.
void write_xsd(const MappedObject& object, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning = {});

/// 9.7: an XSD that only defines `types`, and the types that they are made of.
void write_types_xsd(std::span<const SqlType> types, const MappingOptions& options, Sink& sink);

/// Clause 22: the XSD of the annotations in the sqlxml namespace.
void write_sqlxml_xsd(Sink& sink);

/// The tables that an XSD describes, and how they were mapped.
struct XsdMapping {
  MappedObject object{};
  /// Only the options that are needed to read a document are set. The rest, such as the form of nulls, keep
  /// their defaults.
  MappingOptions options{};
  /// If the document is in none of the standard's layouts, a template that says where the tables' rows are.
  std::string shape_template{};
};

/// Reads the tables of an XSD, with their keys (9.3 and 4.10.7). Types come from the annotations, or else
/// from the types' names, facets and bases. An identity constraint that is not a key of SQL is left out, with
/// a warning.
XsdMapping read_xsd(ByteSource& xsd, const DiagnosticHandler& on_warning = {});

}  // namespace sqlxml
