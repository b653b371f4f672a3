#include "schema/src/forest_xsd.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "mapping/internal/element_names.hpp"

namespace sqlxml {
namespace {

/// Whether the column's type is defined in the XSD, and is named as 9.4 names an SQL type.
bool has_sql_type(const XsdNode& column, const XsdTree& xsd) {
  const std::string_view name = column.attribute("type");
  if (column.name != "xs:element" || xsd.type_named(name) == nullptr) return false;
  const std::vector<std::string> parts = name_parts(name);
  const std::string kind = parts.front().substr(0, parts.front().find('_'));
  const bool is_constructed = parts.size() > 1 && (kind == "Domain" || kind == "Enum" || kind == "Row" ||
                                                   kind == "Array" || kind == "Multiset");
  return is_constructed || parts.front() == to_upper(parts.front());
}

/// The layout of 9.11: the types of the columns, then the row type, and last the only global element, which
/// is of that type and is named for the same table.
bool has_forest_layout(const XsdTree& xsd) {
  const std::vector<XsdNode>& nodes = xsd.root().children;
  if (nodes.size() < 3 || std::ranges::count(nodes, "xs:element", &XsdNode::name) != 1) return false;
  const XsdNode& element = nodes.back();
  const XsdNode& row_type = nodes[nodes.size() - 2];
  if (element.name != "xs:element" || !element.children.empty() || xsd.type_of(element) != &row_type)
    return false;

  const std::vector<std::string> parts = name_parts(row_type.attribute("name"));
  const std::string table = identifier_of_element(element.attribute("name"));
  const bool names_a_table = parts.size() == 4 && parts.back() == table;
  const bool names_a_query = parts.size() == 1 && table == row_element;
  const XsdNode* columns = row_type.child("xs:sequence");
  return parts.front() == "RowType" && (names_a_table || names_a_query) && columns != nullptr &&
         std::ranges::all_of(columns->children,
                             [&](const XsdNode& column) { return has_sql_type(column, xsd); });
}

}  // namespace

bool describes_forest(const XsdTree& xsd) {
  const XsdNode* record = xsd.root().annotation("ext:mapping");
  return (record != nullptr && record->attribute("forest") == "true") || has_forest_layout(xsd);
}

}  // namespace sqlxml
