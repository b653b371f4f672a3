#include <algorithm>
#include <array>
#include <set>

#include "base/internal/messages.hpp"
#include "mapping/internal/layout.hpp"
#include "schema/src/key_reader.hpp"
#include "schema/src/type_reader.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {
namespace {

/// Reads the tables that an XSD's root element is the mapping of.
class ObjectReader {
 public:
  ObjectReader(const XsdTree& xsd, XsdMapping& mapping)
      : xsd_(xsd), object_(mapping.object), options_(mapping.options), types_(xsd, mapping.options) {}

  void read(const XsdNode& root) {
    const XsdElement element{&root, identifier_of_element(root.attribute("name")), false, false};
    const Role role = role_of(element, Role::catalog);
    if (role == Role::catalog) {
      object_.scope = Scope::catalog;
      object_.catalog = element.name;
      for (const XsdElement& schema : children_of(element)) read_schema(schema);
    } else if (role == Role::schema) {
      object_.scope = Scope::schema;
      object_.catalog = name_of(element).catalog;
      object_.schema = element.name;
      read_schema(element);
    } else {
      object_.scope = Scope::table;
      object_.catalog = name_of(element).catalog;
      read_table(element, name_of(element).schema);
    }
  }

 private:
  enum class Role { column, row, table, schema, catalog };

  /// By the names of 9.6 if the XSD has them, and otherwise by shape. `highest` bounds the search.
  Role role_of(const XsdElement& element, Role highest) const {
    const XsdNode* type = xsd_.type_of(*element.declaration);
    if (type == nullptr || type->name != "xs:complexType" || type->attribute("mixed") == "true")
      return Role::column;
    constexpr std::array<std::string_view, 4> prefixes{"RowType", "TableType", "SchemaType", "CatalogType"};
    const auto* prefix = std::ranges::find(prefixes, name_parts(type->attribute("name")).front());
    if (prefix != prefixes.end()) return static_cast<Role>(prefix - prefixes.begin() + 1);
    if (highest == Role::row) return Role::row;

    const std::vector<XsdElement> children = xsd_.elements_of(*type);
    const auto lower = static_cast<Role>(static_cast<int>(highest) - 1);
    const auto all_are = [&](Role role, bool is_repeated) {
      return !children.empty() && std::ranges::all_of(children, [&](const XsdElement& child) {
        return child.is_repeated == is_repeated && role_of(child, is_repeated ? Role::row : lower) == role;
      });
    };
    if (all_are(Role::row, true))
      return children.size() == 1 && children[0].name == row_element ? Role::table : Role::schema;
    if (all_are(Role::table, false)) return Role::schema;
    return all_are(Role::schema, false) ? Role::catalog : Role::row;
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

  /// An annotation cannot hold every name, so the type's name goes first.
  QualifiedName name_of(const XsdElement& element) const {
    const XsdNode& type = complex_type_of(element);
    const std::vector<std::string> parts = name_parts(type.attribute("name"));
    if (parts.size() >= 3 && parts[0].ends_with("Type")) return {parts[1], parts[2]};
    const XsdNode* note = type.annotation("sqlxml:sqlname");
    if (note == nullptr) return {};
    return {std::string(note->attribute("catalogName")), std::string(note->attribute("schemaName"))};
  }

  void read_schema(const XsdElement& schema) {
    for (const XsdElement& table : children_of(schema)) read_table(table, schema.name);
  }

  void read_table(const XsdElement& element, const std::string& schema) {
    const XsdNode& type = complex_type_of(element);
    const bool is_forest = role_of(element, Role::table) == Role::row;
    if (!object_.tables.empty() && is_forest != options_.forest)
      throw element.declaration->error("only some of the tables are in the form of a forest");
    options_.forest = is_forest;
    const std::vector<XsdElement> children = children_of(element);
    if (!is_forest && (children.size() != 1 || children[0].name != row_element))
      throw type.error("a table has only elements named \"row\"");

    Table table{.name = {object_.catalog, schema, element.name}};
    const XsdNode* note = type.annotation("sqlxml:sqlname");
    if (note != nullptr && note->attribute("type") == "VIEWED TABLE") table.kind = TableKind::view;
    if (type.attribute("name") == (is_forest ? "RowType" : "TableType") &&
        element.name == (is_forest ? row_element : "table"))
      table = {.kind = TableKind::query};
    for (const XsdElement& column : is_forest ? children : children_of(children[0])) {
      if (column.is_repeated) throw column.declaration->error("a column cannot repeat");
      table.columns.push_back({column.name, types_.of_element(*column.declaration),
                               column.is_optional ? Nullability::nullable : Nullability::not_null});
    }
    if (table.columns.empty()) throw type.error("a table must have a column");
    object_.tables.push_back(std::move(table));
  }

  const XsdTree& xsd_;
  MappedObject& object_;
  MappingOptions& options_;
  TypeReader types_;
};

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

XsdMapping read_xsd(ByteSource& xsd, const DiagnosticHandler& on_warning) {
  const XsdTree tree(xsd);
  XsdMapping mapping{.options = recorded_options(tree.root())};
  const XsdNode& root = tree.document_element();
  ObjectReader(tree, mapping).read(root);
  read_keys(root, mapping, on_warning);
  return mapping;
}

}  // namespace sqlxml
