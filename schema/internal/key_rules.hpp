#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

// Which keys of SQL an XSD can express as identity constraints, whatever the rows are.
namespace sqlxml {

/// Returns the reason if no XSD can have a key over these columns of `table`.
std::optional<std::string_view> key_obstacle(const Table& table, std::span<const std::string> columns,
                                             const MappingOptions& options);

/// Whether XML Schema can find a value of a foreign key's type equal to one of its parent's type.
bool can_refer(const SqlType& child, const SqlType& parent);

}  // namespace sqlxml
