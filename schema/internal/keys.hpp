#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "schema/internal/xsd_builder.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// The prefix that the target namespace has in the paths of keys, which take no default namespace.
inline constexpr std::string_view key_path_prefix = "t";

/// Why no XSD can have a key over these columns, whatever their values.
std::optional<std::string_view> key_obstacle(const Table& table, std::span<const std::string> columns,
                                             Scope scope, const MappingOptions& options);

/// Whether a value of a foreign key's type can equal one of its parent's type in XML Schema.
bool can_refer(const SqlType& child, const SqlType& parent);

/// Writes the tables' keys as identity constraints of the root element. A key that XML Schema cannot express
/// is left out, with a warning. Whether the rows keep to the others is the caller's to check.
void write_keys(XsdBuilder& xsd, const MappedObject& object, const MappingOptions& options,
                const DiagnosticHandler& on_warning);

}  // namespace sqlxml
