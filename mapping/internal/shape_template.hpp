#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mapping/internal/shape.hpp"

// A template is a shape in the form of the document that it gives. docs/shapes.md describes it.
//
// It becomes a shape in two steps, because its tables have to be selected and inspected in between:
// `read_template` checks all that needs no database, and `bind_template` looks up the columns and the joins.
namespace sqlxml {

/// The attributes of the namespace urn:sqlxml:shape on an element of rows.
struct RowsRequest {
  std::string element;  ///< Its local name.
  Position position;
  std::optional<std::string> table{};  ///< Either this is set, or `query`.
  std::optional<std::string> query{};
  std::string where{};
  std::string order{};
  std::optional<std::string> join{};
  std::optional<std::string> key{};
  bool is_recursive = false;
  bool is_orphans = false;
  std::optional<std::string> number_column{};
  std::optional<std::string> position_column{};
  bool is_interleaved = false;
};

/// A value in a template: a column in braces, or else literal text with its doubled braces undone.
struct TemplateValue {
  std::string text;
  bool is_column = false;
};

struct TemplateNode {
  /// All that needs no table, with the role Wrapper, Literal or LiteralInstruction. It has no attributes or
  /// children.
  ShapeNode plain;
  std::optional<RowsRequest> rows{};
  std::vector<std::pair<Name, TemplateValue>> attributes{};
  std::optional<std::string> column{};  ///< Set if the content is a column. There are then no children.
  std::vector<TemplateNode> children{};
  std::optional<std::string> flag_column{};  ///< From `sql:if`.
};

struct ParsedTemplate {
  DocumentShape outside;  ///< What stands outside the root element.
  TemplateNode root;

  /// The namespace of the root element, which an XSD has as its target.
  const std::string& target_namespace() const { return *root.plain.namespace_uri; }
  /// All elements of rows, in the document's order.
  std::vector<const RowsRequest*> requests() const;
};

/// `name` is for the positions of errors.
ParsedTemplate read_template(std::string_view text, const std::string& name = {});

/// `table_for` gives the table of an element of rows, with its declared keys. The shape points to those
/// tables.
DocumentShape bind_template(const ParsedTemplate& source,
                            const std::function<const Table&(const RowsRequest&)>& table_for);

/// Both steps at once, for a template that has no query. The shape points into `tables`.
DocumentShape shape_from_template(std::string_view text, std::span<const Table> tables);

/// The index of the table that a template names. The name may have escapes such as `_x000B_`, for characters
/// that XML forbids.
std::size_t resolve_template_table(std::string_view name, std::span<const Table> tables,
                                   std::span<const std::string> search_path = {},
                                   std::string_view what = "table");

/// The name of the table that gets the rows of a query, when an element of this name holds them.
std::string table_name_for_query(std::string_view element);

struct TemplateStyle {
  /// The value of `sql:rows` for a table.
  std::function<std::string(const Table&)> name_of;
  /// Leaves out all SQL, names a query like a table, and gives the keys. That is all an import needs.
  bool is_for_import = false;
  bool has_keys = false;  ///< Gives the keys in any case, for tables that are yet to be created.
};

void write_template(const DocumentShape& shape, const MappingOptions& options, const TemplateStyle& style,
                    Sink& sink);

}  // namespace sqlxml
