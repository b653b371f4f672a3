#pragma once

#include <map>
#include <string>
#include <vector>

#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// The prefix that the target namespace has in the paths of keys, which take no default namespace.
inline constexpr std::string_view key_path_prefix = "t";

/// Writes the tables' keys as identity constraints of the root element. A key that validators would hold
/// against valid rows is left out, with a warning.
void write_keys(XsdBuilder& xsd, const MappedObject& object, const MappingOptions& options,
                const DiagnosticHandler& on_warning);

}  // namespace sqlxml
