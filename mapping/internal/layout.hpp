#pragma once

#include <span>
#include <string>
#include <vector>

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

// The shape that a document and its XSD must agree on.
namespace sqlxml {

inline constexpr std::string_view row_element = "row";
inline constexpr std::string_view collection_element = "element";

struct SchemaLayout {
  std::string name;
  std::vector<const Table*> tables;
};

/// The schemas and their tables in order of name. Throws for anything that would make a broken XSD.
/// The result points into `object`.
std::vector<SchemaLayout> lay_out(const MappedObject& object);

/// The element for a catalog, schema, table, column or field.
std::string element_name(std::string_view identifier, const MappingOptions& options);

/// The way back. It takes the escapes of either Compat, and PostgreSQL's of five digits.
std::string identifier_of_element(std::string_view xml_name);

/// The element that holds a table's rows; in a forest, the element of each row.
std::string table_element_name(const Table& table, const MappingOptions& options);

}  // namespace sqlxml
