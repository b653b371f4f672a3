#pragma once

#include <string_view>

#include "mapping/internal/shape.hpp"
#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// The prefix of the target namespace in the paths of keys. XPath ignores the default namespace.
inline constexpr std::string_view key_path_prefix = "t";

/// Writes the tables' keys as identity constraints of the root element. A key that XML Schema cannot express
/// is left out, with a warning. The caller must have checked that the rows keep to the others.
void write_keys(XsdBuilder& xsd, const DocumentShape& shape, const MappingOptions& options,
                const DiagnosticHandler& on_warning);

}  // namespace sqlxml
