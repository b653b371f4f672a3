#pragma once

#include <string>
#include <string_view>

#include "sqlxml/mapping/identifier.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/xml/name.hpp"

// How SQL identifiers become the names of elements, and back.
namespace sqlxml {

/// The standard's names for the element of a table's row, and for that of an array's or multiset's item.
inline constexpr std::string_view row_element = "row";
inline constexpr std::string_view collection_element = "element";

/// The name of the element for a catalog, schema, table, column or field. Throws if there is none.
inline std::string element_name(std::string_view identifier, const MappingOptions& options) {
  return escape_identifier(identifier, Escaping::full, options.compat);
}

/// False if the identifier is empty or is not UTF-8, so that `element_name` would throw.
bool has_element_name(std::string_view identifier);

/// Whether a name has no colon, and only characters that all validators allow in a name.
bool is_portable_name(std::string_view name);

/// The identifier that an element's name stands for. It undoes the escapes of either Compat, and the
/// five-digit ones that PostgreSQL writes.
std::string identifier_of_element(std::string_view xml_name);

/// Whether two names are the same, whatever their prefixes.
inline bool is_same_name(const Name& a, const Name& b) {
  return a.local_name() == b.local_name() && a.namespace_uri() == b.namespace_uri();
}

}  // namespace sqlxml
