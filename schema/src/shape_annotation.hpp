#pragma once

#include <optional>
#include <span>

#include "mapping/internal/shape.hpp"
#include "schema/src/type_definitions.hpp"
#include "schema/src/xsd_tree.hpp"
#include "sqlxml/schema/xsd.hpp"

// The types of an XSD show the tables only if the shape is one of the standard's. For any other, the
// annotation ext:shape lists them, and has the shape as a template without any SQL:
//
//     <ext:shape>
//       <ext:table catalog="shop" schema="main" name="lines">
//         <ext:column name="order_id" type="INTEGER" nullable="false"/>
//         <ext:key primary="true"><ext:part column="order_id"/>...</ext:key>
//         <ext:foreignKey schema="main" table="orders"><ext:part column="order_id"
//         refers="id"/></ext:foreignKey>
//       </ext:table>
//       <ext:template><![CDATA[...]]></ext:template>
//     </ext:shape>
//
// Names are escaped as by --invalid-chars escape. A column's `type` names a type of the XSD.
namespace sqlxml {

/// A table of a shape, with the keys that an import is to give it.
struct AnnotatedTable {
  const Table* table;
  std::vector<UniqueKey> unique_keys{};
  std::vector<ForeignKey> foreign_keys{};
};

/// `types` must have defined the type of every column.
void write_shape_annotation(XsdBuilder& xsd, const DocumentShape& shape,
                            std::span<const AnnotatedTable> tables, const MappingOptions& options,
                            TypeDefinitions& types);

/// Returns nothing if the XSD has no such annotation. `options` are those that the XSD records.
std::optional<XsdMapping> read_shape_annotation(const XsdTree& xsd, MappingOptions options,
                                                const DiagnosticHandler& on_warning);

}  // namespace sqlxml
