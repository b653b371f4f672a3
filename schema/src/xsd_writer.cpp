#include "schema/src/xsd_writer.hpp"

#include <algorithm>

#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/src/annotations.hpp"
#include "schema/src/key_writer.hpp"
#include "schema/src/type_definitions.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "sqlxml/schema/xsd.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// Writes xs:schema round `content`. An ext:mapping annotation records the options that change how values are
/// written, so that an import can undo them, and tells a validator that the document is a fragment.
void write_schema_element(XsdBuilder& xsd, const MappingOptions& options, bool is_fragment,
                          const XsdBuilder::Content& content) {
  check_options(options);
  const XsdAttributes record{
      {"invalidChars", text_if(options.invalid_chars == InvalidChars::escape, "escape")},
      {"compat", text_if(options.compat == Compat::dotnet, "dotnet")},
      {"binxmlVersion", text_if(options.binxml1_dates, "1")},
      {"forest", text_if(is_fragment, "true")}};
  const bool has_record =
      std::ranges::any_of(record, [](const XsdAttribute& a) { return a.value.has_value(); });
  const std::string key_prefix_declaration = "xmlns:" + std::string(key_path_prefix);
  const std::string& target = options.target_namespace;
  xsd.document({{"xmlns:sqlxml", text_if(options.annotations, namespaces::sqlxml)},
                {"xmlns:ext", text_if(options.annotations || has_record, namespaces::extensions)},
                {"xmlns", text_if_any(target)},
                {key_prefix_declaration, text_if(options.keys && !target.empty(), target)},
                {"targetNamespace", text_if_any(target)},
                {"elementFormDefault", text_if(!target.empty(), "qualified")}},
               [&] {
                 if (has_record) xsd.appinfo([&] { xsd.element("ext:mapping", record); });
                 content();
               });
}

/// The name that clause 22 has for the kind of an object. A query has none, and so gets no annotation.
std::optional<std::string_view> object_type(const ShapeNode& node, SqlObject::Kind kind) {
  if (kind == SqlObject::Kind::catalog) return "CATALOG";
  if (kind == SqlObject::Kind::schema) return "SCHEMA";
  const Table* table = node.as<Rows>() != nullptr ? &node.table() : wrapped_table(&node);
  if (table->kind == TableKind::query) return std::nullopt;
  return table->kind == TableKind::view ? "VIEWED TABLE" : "BASE TABLE";
}

/// Writes the types of the columns, then a complex type for each wrapper and each node of rows, children
/// first, and last the root element with the keys.
class ShapeSchemaWriter {
 public:
  ShapeSchemaWriter(const MappingOptions& options, XsdBuilder& xsd)
      : options_(options), xsd_(xsd), types_(xsd, options) {}

  void write(const DocumentShape& shape, const DiagnosticHandler& on_warning) {
    for (const RowsPath& path : rows_paths(shape)) define_column_types(path);
    const ShapeNode& root = shape.roots.at(0);
    write_complex_types(root);
    xsd_.element("xs:element", {{"name", root.name}, {"type", type_name(root)}}, [&] {
      if (options_.keys) write_keys(xsd_, shape, options_, on_warning);
    });
  }

 private:
  void define_column_types(const RowsPath& path) {
    for (const ShapeNode& child : path.rows().children) {
      const Column& column = column_of(path.rows(), child);
      with_position({.table = table_label(path.table()), .column_name = column.name},
                    [&] { types_.define(column.type); });
    }
  }

  void write_complex_types(const ShapeNode& node) {
    for (const ShapeNode& child : node.children) {
      if (child.as<ColumnValue>() == nullptr) write_complex_types(child);
    }
    const auto* wrapper = node.as<Wrapper>();
    const bool is_unordered = wrapper != nullptr && wrapper->child_order == Wrapper::ChildOrder::any;
    xsd_.element("xs:complexType", {{"name", type_name(node)}}, [&] {
      if (options_.annotations) annotate(node);
      xsd_.element(is_unordered ? "xs:all" : "xs:sequence", {}, [&] {
        for (const ShapeNode& child : node.children) declare(node, child);
      });
    });
  }

  void annotate(const ShapeNode& node) {
    if (!node.stands_for) return;
    if (const std::optional<std::string_view> type = object_type(node, node.stands_for->kind))
      annotate_name(xsd_, *type, node.stands_for->name);
  }

  void declare(const ShapeNode& parent, const ShapeNode& child) {
    const auto declare_wrapper = [&](const Wrapper&) {
      xsd_.element("xs:element", {{"name", child.name}, {"type", type_name(child)}});
    };
    const auto declare_rows = [&](const Rows&) {
      xsd_.element(
          "xs:element",
          {{"name", child.name}, {"type", type_name(child)}, {"minOccurs", "0"}, {"maxOccurs", "unbounded"}});
    };
    const auto declare_column = [&](const ColumnValue&) {
      const Column& column = column_of(parent, child);
      types_.declare_element(child.name, column.type,
                             may_be_null(column, options_) ? types_.nullable() : XsdAttributes{});
    };
    std::visit(Overloaded{declare_wrapper, declare_rows, declare_column}, child.role);
  }

  std::string type_name(const ShapeNode& node) const {
    const std::vector<std::string_view> parts(node.type_name.begin(), node.type_name.end());
    return escape_multipart_name(parts, options_.compat);
  }

  const MappingOptions& options_;
  XsdBuilder& xsd_;
  TypeDefinitions types_;
};

}  // namespace

void write_xsd(const DocumentShape& shape, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, is_fragment(shape),
                       [&] { ShapeSchemaWriter(options, xsd).write(shape, on_warning); });
}

void write_xsd(const MappedObject& object, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning) {
  write_xsd(writable_standard_shape(object, options), options, sink, on_warning);
}

void write_types_xsd(std::span<const SqlType> types, const MappingOptions& options, Sink& sink) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, /*is_fragment=*/false, [&] {
    TypeDefinitions definitions(xsd, options);
    for (const SqlType& type : types) definitions.define(type);
  });
}

}  // namespace sqlxml
