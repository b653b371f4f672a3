// Reads an XSD back into a shape and its tables. type_reader.cpp reads the columns' types, and key_reader.cpp
// the keys.
#include <algorithm>
#include <deque>
#include <optional>
#include <set>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "schema/internal/declarations.hpp"
#include "schema/src/key_reader.hpp"
#include "schema/src/shape_annotation.hpp"
#include "schema/src/type_reader.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {
namespace {

class ShapeReader {
 public:
  /// The shape will point into `tables`.
  ShapeReader(const XsdTree& xsd, std::deque<Table>& tables, MappingOptions& options)
      : xsd_(xsd), tables_(tables), types_(xsd, options) {}

  ShapeNode read_root(const XsdNode& declaration) {
    const XsdElement root{&declaration, identifier_of_element(declaration.attribute("name")), false, false};
    const Role role = role_of(root, Role::catalog);
    if (role == Role::catalog) return read_catalog(root);
    const QualifiedName name = name_of(root);
    return role == Role::schema ? read_schema(root, name.catalog)
                                : read_table(root, name.catalog, name.schema);
  }

 private:
  /// What an element stands for, from the innermost to the outermost.
  enum class Role { column, row, table, schema, catalog };

  /// The standard names its types RowType.…, TableType.… and so on.
  static std::optional<Role> role_by_type_name(const XsdNode& type) {
    const std::string kind = name_parts(type.attribute("name")).front();
    if (kind == "RowType") return Role::row;
    if (kind == "TableType") return Role::table;
    if (kind == "SchemaType") return Role::schema;
    if (kind == "CatalogType") return Role::catalog;
    return std::nullopt;
  }

  /// Goes by the name of the element's type if that is one of the standard's, and otherwise by the roles of
  /// its children. `highest` only limits the depth of the search, in case the XSD's types are recursive: a
  /// child is always searched with a lower role than its parent, and the search stops at `row`.
  Role role_of(const XsdElement& element, Role highest) const {
    const XsdNode* type = xsd_.type_of(*element.declaration);
    if (type == nullptr || type->name != "xs:complexType" || type->attribute("mixed") == "true")
      return Role::column;
    if (const std::optional<Role> named = role_by_type_name(*type)) return *named;
    if (highest == Role::row) return Role::row;

    const std::vector<XsdElement> children = xsd_.elements_of(*type);
    if (children.empty()) return Role::row;
    const auto is_rows = [&](const XsdElement& child) {
      return child.is_repeated && role_of(child, Role::row) == Role::row;
    };
    if (std::ranges::all_of(children, is_rows))
      return children.size() == 1 && children[0].name == row_element ? Role::table : Role::schema;

    const auto lower = static_cast<Role>(static_cast<int>(highest) - 1);
    const auto all_are = [&](Role role) {
      return std::ranges::all_of(children, [&](const XsdElement& child) {
        return !child.is_repeated && role_of(child, lower) == role;
      });
    };
    if (all_are(Role::table)) return Role::schema;
    return all_are(Role::schema) ? Role::catalog : Role::row;
  }

  const XsdNode& complex_type_of(const XsdElement& element) const {
    if (role_of(element, Role::row) == Role::column)
      throw element.declaration->error(quote_name(element.name) + " is no catalog, schema, table or row");
    return *xsd_.type_of(*element.declaration);
  }

  std::vector<XsdElement> children_of(const XsdElement& element) const {
    std::vector<XsdElement> children = xsd_.elements_of(complex_type_of(element));
    std::set<std::string_view> names;
    for (const XsdElement& child : children) {
      if (!names.insert(child.name).second)
        throw child.declaration->error("a second element is named " + quote_name(child.name));
    }
    return children;
  }

  /// The catalog and the schema that an element's type names. The type's own name is preferred to its
  /// annotation, since an attribute cannot hold every character of an identifier.
  QualifiedName name_of(const XsdElement& element) const {
    const XsdNode& type = complex_type_of(element);
    const std::vector<std::string> parts = name_parts(type.attribute("name"));
    if (parts.size() >= 3 && parts[0].ends_with("Type")) return {parts[1], parts[2]};
    const XsdNode* note = type.annotation("sqlxml:sqlname");
    if (note == nullptr) return {};
    return {std::string(note->attribute("catalogName")), std::string(note->attribute("schemaName"))};
  }

  static std::string xml_name(const XsdElement& element) {
    return std::string(element.declaration->attribute("name"));
  }

  ShapeNode read_catalog(const XsdElement& element) {
    ShapeNode catalog{.name = xml_name(element),
                      .role = Wrapper{},
                      .stands_for = SqlObject{SqlObject::Kind::catalog, {element.name}}};
    for (const XsdElement& child : children_of(element))
      catalog.children.push_back(read_schema(child, element.name));
    return catalog;
  }

  ShapeNode read_schema(const XsdElement& element, const std::string& catalog) {
    ShapeNode schema{.name = xml_name(element),
                     .role = Wrapper{},
                     .stands_for = SqlObject{SqlObject::Kind::schema, {catalog, element.name}}};
    for (const XsdElement& child : children_of(element))
      schema.children.push_back(read_table(child, catalog, element.name));
    return schema;
  }

  /// `element` is named for a table. It is either the wrapper of the table's rows, or each row itself.
  ShapeNode read_table(const XsdElement& element, const std::string& catalog, const std::string& schema) {
    const XsdNode& type = complex_type_of(element);
    const bool is_wrapper = role_of(element, Role::table) != Role::row;
    // The public XsdMapping cannot describe a document with tables of both forms.
    if (tables_have_wrappers_.value_or(is_wrapper) != is_wrapper)
      throw element.declaration->error("only some of the tables are in the form of a forest");
    tables_have_wrappers_ = is_wrapper;

    const QualifiedName name{catalog, schema, element.name};
    Table& table = tables_.emplace_back(Table{.kind = table_kind(element, type, is_wrapper)});
    if (table.kind != TableKind::query) table.name = name;
    ShapeNode node = is_wrapper ? read_wrapped_rows(element, table) : read_rows(element, table);
    if (table.columns.empty()) throw type.error("a table must have a column");
    node.stands_for = SqlObject{SqlObject::Kind::table, name};
    return node;
  }

  static TableKind table_kind(const XsdElement& element, const XsdNode& type, bool is_wrapper) {
    // A query has no name, so neither its element nor its type is named for one.
    const bool is_query = is_wrapper ? element.name == "table" && type.attribute("name") == "TableType"
                                     : element.name == row_element && type.attribute("name") == "RowType";
    if (is_query) return TableKind::query;
    const XsdNode* note = type.annotation("sqlxml:sqlname");
    return note != nullptr && note->attribute("type") == "VIEWED TABLE" ? TableKind::view
                                                                        : TableKind::base_table;
  }

  ShapeNode read_wrapped_rows(const XsdElement& element, Table& table) {
    const std::vector<XsdElement> children = children_of(element);
    if (children.size() != 1 || children[0].name != row_element)
      throw complex_type_of(element).error("a table has only elements named \"row\"");
    ShapeNode wrapper{xml_name(element), Wrapper{.table = &table}};
    wrapper.children.push_back(read_rows(children[0], table));
    return wrapper;
  }

  /// Adds a column to `table` for each child of `element`.
  ShapeNode read_rows(const XsdElement& element, Table& table) {
    ShapeNode rows{xml_name(element), Rows{&table}};
    for (const XsdElement& child : children_of(element)) {
      if (child.is_repeated) throw child.declaration->error("a column cannot repeat");
      rows.children.push_back({xml_name(child), ColumnValue{table.columns.size()}});
      table.columns.push_back({child.name, types_.of_element(*child.declaration),
                               child.is_optional ? Nullability::nullable : Nullability::not_null});
    }
    return rows;
  }

  const XsdTree& xsd_;
  std::deque<Table>& tables_;
  TypeReader types_;
  std::optional<bool> tables_have_wrappers_;  ///< Unset until the first table.
};

/// The options that a reader must undo, from the ext:mapping annotation that our XSDs record them in.
MappingOptions recorded_options(const XsdNode& schema) {
  MappingOptions options{.target_namespace = std::string(schema.attribute("targetNamespace"))};
  if (const XsdNode* record = schema.annotation("ext:mapping")) {
    if (record->attribute("invalidChars") == "escape") options.invalid_chars = InvalidChars::escape;
    if (record->attribute("compat") == "dotnet") options.compat = Compat::dotnet;
    options.binxml1_dates = record->attribute("binxmlVersion") == "1";
  }
  return options;
}

}  // namespace

XsdOrigin origin_of_xsd(ByteSource& xsd) {
  const XsdTree tree(xsd);
  if (tree.root().annotation("ext:shape") != nullptr) return XsdOrigin::annotated_export;
  for (const XsdNode& node : tree.root().children) {
    const XsdNode* type = node.name == "xs:element" ? tree.type_of(node) : nullptr;
    if (type == nullptr ||
        !is_one_of(name_parts(type->attribute("name")).front(), "RowType TableType SchemaType CatalogType"))
      continue;
    if (type->annotation("sqlxml:sqlname") != nullptr) return XsdOrigin::annotated_export;
    // Other people name a type RowType too, but only a query's has no catalog after that.
    if (name_parts(type->attribute("name")).size() > 1 || is_one_of(node.attribute("name"), "table row"))
      return XsdOrigin::standard_names;
  }
  return XsdOrigin::other;
}

XsdMapping read_xsd(ByteSource& xsd, const DiagnosticHandler& on_warning) {
  const XsdTree tree(xsd);
  MappingOptions options = recorded_options(tree.root());
  if (std::optional<XsdMapping> annotated = read_shape_annotation(tree, options, on_warning))
    return std::move(*annotated);
  const XsdNode& root = tree.document_element();
  std::deque<Table> tables;
  DocumentShape shape;
  shape.roots.push_back(ShapeReader(tree, tables, options).read_root(root));
  options.keys = read_keys(root, shape, tables, on_warning);
  MappedObject object = describe_standard_shape(shape, options);
  return {std::move(object), std::move(options)};
}

}  // namespace sqlxml
