#pragma once

#include <span>
#include <string>

#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// Writes the annotation that 9.5 gives `type`. `part_names` are the XML names of `component_types(type)`.
/// A type that clause 22 has no word for gets the nearest one, and an ext:type with its exact SQL.
void annotate_type(XsdBuilder& xsd, const SqlType& type, std::span<const std::string> part_names);

/// Writes the sqlxml:sqlname annotation. `object_type` is one of clause 22's, such as BASE TABLE.
void annotate_name(XsdBuilder& xsd, std::string_view object_type, const QualifiedName& name);

}  // namespace sqlxml
