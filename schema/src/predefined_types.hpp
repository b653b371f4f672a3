#pragma once

#include <optional>
#include <string_view>

#include "schema/src/xsd_tree.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// The three ways in which an XSD can show a predefined SQL type, from the most exact to the least.
namespace sqlxml {

/// The type in the annotation of `node`, if it has one for a predefined type.
std::optional<SqlType> annotated_type(const XsdNode& node);

/// The type that 9.4 gives this name, if there is one.
std::optional<SqlType> type_of_name(std::string_view name);

/// 4.10.7: the narrowest type for a built-in type, under the facets that are the children of `restriction`.
SqlType type_of_facets(std::string_view base, const XsdNode& restriction);

}  // namespace sqlxml
