#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/xml/events.hpp"

// A shape is a tree that says where in a document the rows and the columns are. It has a node for each
// element that an XSD would declare, down to the columns. This is a schema whose lines are nested in orders:
//
//     shop                   Wrapper
//     ├─ lines               Wrapper of the table "lines"
//     │  └─ row              Rows of that table, only the orphans
//     │     └─ ...
//     └─ orders              Wrapper of the table "orders"
//        └─ row              Rows of that table
//           ├─ id            ColumnValue 0
//           └─ lines         Rows of "lines", with the Join of their column 1 to the outer column 0
//              └─ ...
//
// A shape is built from the options (standard_shape.hpp, then shape_options.hpp), from a template
// (shape_template.hpp), from an XSD (schema/src/xsd_reader.cpp), or from documents (sources/document). The
// document's writer and readers, the XSD generator and the paths of keys only walk one, and do not know where
// it came from.
//
// What is inside a column's element, such as the fields of a row type, follows from the column's SQL type and
// is no part of the shape.
namespace sqlxml {

/// An element that occurs once in its parent.
struct Wrapper {
  enum class ChildOrder { fixed, any };

  ChildOrder child_order = ChildOrder::fixed;
  /// Set if the element is there to hold the rows of this one table.
  const Table* table = nullptr;
};

/// An element or attribute whose content is the value of one column in the nearest enclosing row.
struct ColumnValue {
  std::size_t index;  ///< In the table's columns, and so in each row of a batch.
};

/// Positions in a table's columns.
using ColumnList = std::vector<std::size_t>;

/// Which rows go inside a row of the nearest enclosing Rows: those whose `columns` equal its `outer_columns`.
struct Join {
  ColumnList columns{};
  ColumnList outer_columns{};
  /// Whether the outer row refers to the inner one, as an order does to its customer. There is then at most
  /// one inner row.
  bool is_to_parent = false;
  bool is_foreign_key = false;

  bool operator==(const Join&) const = default;
};

/// An element that occurs once for each row of a table.
struct Rows {
  const Table* table;
  std::optional<ColumnValue> text{};  ///< Set if the element's content is a column. It then has no children.

  std::string where{};  ///< In the source's SQL, like `order`.
  std::string order{};
  /// The names of the columns to sort by if `order` is empty. They need not be among the exported ones.
  std::vector<std::string> default_order{};

  Join join{};       ///< Only inside other Rows.
  ColumnList key{};  ///< Columns that tell the table's rows apart, if any are known.

  /// The element has the attributes and the content of the nearest enclosing Rows of the same table.
  bool is_recursive = false;
  /// Only outside other Rows. The table is nested elsewhere, and these are its rows that have no parent
  /// there.
  bool is_orphans = false;
  // These two columns are not in the document. An import fills them, and an export sorts by them.
  std::optional<ColumnValue> number{};    ///< Counts the table's rows.
  std::optional<ColumnValue> position{};  ///< Counts the rows inside one parent element.
  /// The rows are mixed with those of the adjacent nodes that also have this set. Their positions count
  /// together.
  bool is_interleaved = false;
};

/// Text that is the same in every document.
struct Literal {
  std::string text;
};

/// A processing instruction, whose target is the node's name.
struct LiteralInstruction {
  std::string data;
};

/// An attribute, or a namespace declaration.
struct ShapeAttribute {
  Name name;
  std::variant<Literal, ColumnValue> value;
  std::optional<std::string> default_text{};  ///< What an import reads if the attribute is absent.

  const Literal* literal() const { return std::get_if<Literal>(&value); }
  const ColumnValue* column() const { return std::get_if<ColumnValue>(&value); }
};

/// A catalog, schema or table that an element stands for.
struct SqlObject {
  enum class Kind { catalog, schema, table };

  Kind kind;
  QualifiedName name;
};

/// When an element inside rows is written.
struct Presence {
  bool is_optional = false;  ///< Only if a value or a row is inside it.
  bool is_nillable = false;  ///< Even if its content is null, which then shows as xsi:nil.
  /// Only if this column is true, and then even if its content is null. An import sets it.
  std::optional<ColumnValue> flag{};
};

/// A node of a column may stand for a part of its parent's content, and have no element of its own.
enum class LooseContent {
  none,
  elements,  ///< The child elements that have no node, as XML.
  text,      ///< The text of a parent that has no child elements.
};

struct ShapeNode {
  /// The element's local name. It is empty for an SQL identifier that has no XML name. No element of a
  /// document matches such a node, and it cannot be written.
  std::string name;
  std::variant<Wrapper, Rows, ColumnValue, Literal, LiteralInstruction> role;
  std::vector<ShapeNode> children{};

  /// What the XSD's annotation names as the element's origin.
  std::optional<SqlObject> stands_for{};
  /// The name that a generated XSD gives the element's complex type, as the parts that 9.2 joins. Nodes that
  /// have the same name must have the same content. If it is empty, the XSD generator chooses one.
  std::vector<std::string> type_name{};

  std::vector<ShapeAttribute> attributes{};
  std::optional<std::string> namespace_uri{};  ///< If it is unset, the element is in the target namespace.
  std::string prefix{};
  std::uint64_t line = 0;  ///< In the template, if the node came from one.
  Presence presence{};
  LooseContent loose = LooseContent::none;

  /// Returns null if the node has another role.
  template <class Role>
  const Role* as() const {
    return std::get_if<Role>(&role);
  }

  bool is_element() const {
    return as<Literal>() == nullptr && as<LiteralInstruction>() == nullptr && loose == LooseContent::none;
  }

  // For these two, the node's role must be Rows.
  const Rows& rows() const { return std::get<Rows>(role); }
  const Table& table() const { return *rows().table; }
  /// The node's role must be ColumnValue.
  std::size_t column_index() const { return std::get<ColumnValue>(role).index; }
};

/// It points to its tables, which must outlive it and stay where they are.
struct DocumentShape {
  /// The elements at the top of the document. A shape that is written has exactly one.
  std::vector<ShapeNode> roots{};

  /// Whether the layout is one of the standard's, so that an XSD shows the tables by its types alone.
  bool is_standard = true;

  // What a template has outside its root element.
  std::optional<XmlDeclaration> declaration{};
  std::optional<Doctype> doctype{};
  std::vector<ShapeNode> before_root{};
  std::vector<ShapeNode> after_root{};
  std::string template_file{};  ///< For the positions of errors.
};

/// Where the rows of one table are. It points into a shape.
struct RowsPath {
  /// The nodes from a root down to the node of the rows, with both ends.
  std::vector<const ShapeNode*> nodes;

  const ShapeNode& node() const { return *nodes.back(); }
  const Rows& rows() const { return node().rows(); }
  const Table& table() const { return node().table(); }

  /// The nearest enclosing node of rows, or null.
  const ShapeNode* outer() const;
  /// The node that has the element's attributes and content. That is another node only for a recursion.
  const ShapeNode& content() const;
};

/// The path to each node of rows, in the document's order.
std::vector<RowsPath> rows_paths(const DocumentShape& shape);

/// For each recursive node, the node whose attributes and content it repeats.
class Recursions {
 public:
  explicit Recursions(const DocumentShape& shape);

  /// Returns `node` itself if it is not recursive.
  const ShapeNode& content_of(const ShapeNode& node) const;

 private:
  std::vector<std::pair<const ShapeNode*, const ShapeNode*>> contents_;
};

/// Whether no wrapper encloses the rows. The document is then an XML fragment with a top-level element for
/// each row, and is empty if there are no rows.
bool is_fragment(const DocumentShape& shape);

/// The table whose rows `node` is the wrapper of. Null for any other node, and for no node.
const Table* wrapped_table(const ShapeNode* node);

/// The column whose value is in `child`, which is a child of `rows`.
const Column& column_of(const ShapeNode& rows, const ShapeNode& child);

/// The column that is the content of an element, whether that stands for a column or for rows.
const ColumnValue* content_column(const ShapeNode& node);

/// Whether a node is one of rows that are mixed with those of its neighbours.
bool is_interleaved(const ShapeNode& node);

/// The child of an element that stands for loose content of this kind, or null.
const ShapeNode* loose_child(const ShapeNode& node, LooseContent kind);

/// Whether an element may have text among its children, so that no white space may be added inside it.
bool has_own_text(const ShapeNode& node);

/// Whether some of that text is literal.
bool has_literal_text(const ShapeNode& node);

/// That text, without the elements between its pieces.
std::string literal_text_of(const ShapeNode& node);

/// Whether a null in the element's content shows as xsi:nil even if nulls are absent. Leaving the element out
/// would lose a row or the columns in its attributes, or the template asks for it.
bool keeps_element_for_null(const ShapeNode& node);

/// Whether an attribute is xsi:type or xsi:nil, which change what an XSD allows in their element.
bool changes_type(const Name& attribute);

Name element_name_of(const ShapeNode& node, const MappingOptions& options);

/// The nodes of rows that are inside `node`, but not inside each other.
std::vector<const ShapeNode*> inner_rows_of(const ShapeNode& node);

/// The columns that an element gives values to, outside any inner rows. Some may be listed twice.
ColumnList columns_in(const ShapeNode& rows);

std::vector<std::string> names_of(const Table& table, const ColumnList& columns);

/// The position of a node in its template. It is empty if there is none.
Position template_position(const DocumentShape& shape, const ShapeNode& node);

}  // namespace sqlxml
