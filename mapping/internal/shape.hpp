#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sqlxml/mapping/catalog.hpp"

// A shape is a tree that says where in a document the rows and the columns are. It has a node for each
// element that an XSD would declare, down to the columns. This is a schema with one table, by the standard's
// mapping:
//
//     shop                Wrapper
//     └─ orders           Wrapper of the table "orders"
//        └─ row           Rows of that table
//           ├─ id         ColumnValue 0
//           └─ total      ColumnValue 1
//
// Three things build a shape: the options (standard_shape.hpp), an XSD (schema/src/xsd_reader.cpp), and the
// start of a document (engine/src/inferred_shape.hpp). The document's writer and reader, the XSD generator
// and the paths of keys only walk one. So they take any names, any depth of wrappers, and any choice and
// order of columns, and they do not know which mapping a shape came from. The three builders, though, make
// only the standard's layouts.
//
// What is inside a column's element, such as the fields of a row type, follows from the column's SQL type and
// is no part of the shape.
namespace sqlxml {

/// An element that occurs once, and holds only other wrappers and rows.
struct Wrapper {
  enum class ChildOrder { fixed, any };

  ChildOrder child_order = ChildOrder::fixed;
  /// Set if the element is there to hold the rows of this one table.
  const Table* table = nullptr;
};

/// An element that occurs once for each row of a table. Its children are ColumnValues of that table.
struct Rows {
  const Table* table;
};

/// An element whose content is the value of one column in the enclosing row.
struct ColumnValue {
  std::size_t index;  ///< In the table's columns, and so in each row of a batch.
};

/// A catalog, schema or table that an element stands for.
struct SqlObject {
  enum class Kind { catalog, schema, table };

  Kind kind;
  QualifiedName name;
};

struct ShapeNode {
  /// The element's local name. It is empty for an SQL identifier that has no XML name. No element of a
  /// document matches such a node, and it cannot be written.
  std::string name;
  std::variant<Wrapper, Rows, ColumnValue> role;
  std::vector<ShapeNode> children{};

  /// What the XSD's annotation names as the element's origin.
  std::optional<SqlObject> stands_for{};
  /// The name that a generated XSD gives the type of a wrapper or of rows, as the parts that 9.2 joins.
  std::vector<std::string> type_name{};

  /// Returns null if the node has another role.
  template <class Role>
  const Role* as() const {
    return std::get_if<Role>(&role);
  }

  /// The node's role must be Rows.
  const Table& table() const { return *std::get<Rows>(role).table; }
  /// The node's role must be ColumnValue.
  std::size_t column_index() const { return std::get<ColumnValue>(role).index; }
};

/// It points to its tables, which must outlive it and stay where they are.
struct DocumentShape {
  /// The elements at the top of the document. A shape that is written has exactly one.
  std::vector<ShapeNode> roots{};
};

/// Where the rows of one table are. It points into a shape.
struct RowsPath {
  /// The nodes from a root down to the node of the rows, with both ends.
  std::vector<const ShapeNode*> nodes;

  const ShapeNode& rows() const { return *nodes.back(); }
  const Table& table() const { return rows().table(); }
};

/// The path to each node of rows, in the document's order.
std::vector<RowsPath> rows_paths(const DocumentShape& shape);

/// Whether no wrapper encloses the rows. The document is then an XML fragment with a top-level element for
/// each row, and is empty if there are no rows.
bool is_fragment(const DocumentShape& shape);

/// The table whose rows `node` is the wrapper of. Null for any other node, and for no node.
const Table* wrapped_table(const ShapeNode* node);

/// The column whose value is in `child`, which is a child of `rows`.
const Column& column_of(const ShapeNode& rows, const ShapeNode& child);

/// The child of `rows` that holds the column of this name, or null.
const ShapeNode* find_column_node(const ShapeNode& rows, std::string_view column_name);

}  // namespace sqlxml
