#include "sqlxml/schema/xsd.hpp"

#include <algorithm>

#include "base/internal/messages.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/internal/keys.hpp"
#include "schema/src/annotations.hpp"
#include "schema/src/type_definitions.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// Writes xs:schema round `content`, with a record of the options that a reader needs to undo.
void write_schema_element(XsdBuilder& xsd, const MappingOptions& options,
                          const XsdBuilder::Content& content) {
  check_options(options);
  const XsdAttributes record{
      {"invalidChars", text_if(options.invalid_chars == InvalidChars::escape, "escape")},
      {"compat", text_if(options.compat == Compat::dotnet, "dotnet")},
      {"binxmlVersion", text_if(options.binxml1_dates, "1")}};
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

/// The XSD part of the table, schema and catalog mappings.
class ObjectSchemaWriter {
 public:
  ObjectSchemaWriter(const MappedObject& object, const MappingOptions& options, XsdBuilder& xsd)
      : object_(object), options_(options), xsd_(xsd), types_(xsd, options), schemas_(lay_out(object)) {}

  void write(const DiagnosticHandler& on_warning) {
    for (const SchemaLayout& schema : schemas_) {
      for (const Table* table : schema.tables) define_column_types(*table);
    }
    for (const SchemaLayout& schema : schemas_) {
      for (const Table* table : schema.tables) write_table_types(*table);
      if (object_.scope != Scope::table) write_schema_type(schema);
    }
    if (object_.scope == Scope::catalog) write_catalog_type();
    xsd_.element("xs:element", root_element(), [&] {
      if (options_.keys) write_keys(xsd_, object_, options_, on_warning);
    });
  }

 private:
  void define_column_types(const Table& table) {
    for (const Column& column : table.columns) {
      with_position({.table = table_label(table), .column_name = column.name},
                    [&] { types_.define(column.type); });
    }
  }

  void write_table_types(const Table& table) {
    std::string_view object_type = table.kind == TableKind::view ? "VIEWED TABLE" : "BASE TABLE";
    if (table.kind == TableKind::query) object_type = {};
    // A forest has no table type, so there the row type carries the table's name.
    write_complex_type(
        type_name("RowType", table), options_.forest ? object_type : "", table.name, "xs:sequence", [&] {
          for (const Column& column : table.columns) {
            types_.declare_element(element_name(column.name, options_), column.type,
                                   may_be_null(column, options_) ? types_.nullable() : XsdAttributes{});
          }
        });
    if (options_.forest) return;
    write_complex_type(type_name("TableType", table), object_type, table.name, "xs:sequence",
                       [&] { declare_rows(row_element, table); });
  }

  void write_schema_type(const SchemaLayout& schema) {
    const QualifiedName name{object_.catalog, schema.name};
    write_complex_type(schema_type_name(schema), "SCHEMA", name, options_.forest ? "xs:sequence" : "xs:all",
                       [&] {
                         for (const Table* table : schema.tables) {
                           if (options_.forest) {
                             declare_rows(table_element_name(*table, options_), *table);
                           } else {
                             declare(table_element_name(*table, options_), type_name("TableType", *table));
                           }
                         }
                       });
  }

  void write_catalog_type() {
    write_complex_type(catalog_type_name(), "CATALOG", {object_.catalog}, "xs:all", [&] {
      for (const SchemaLayout& schema : schemas_)
        declare(element_name(schema.name, options_), schema_type_name(schema));
    });
  }

  XsdAttributes root_element() const {
    const auto root = [](const std::string& name, const std::string& type) {
      return XsdAttributes{{"name", name}, {"type", type}};
    };
    if (object_.scope == Scope::catalog)
      return root(element_name(object_.catalog, options_), catalog_type_name());
    const SchemaLayout& schema = schemas_.front();
    if (object_.scope == Scope::schema)
      return root(element_name(schema.name, options_), schema_type_name(schema));
    const Table& table = *schema.tables.front();
    return root(table_element_name(table, options_),
                type_name(options_.forest ? "RowType" : "TableType", table));
  }

  void write_complex_type(const std::string& name, std::string_view object_type,
                          const QualifiedName& sql_name, std::string_view group,
                          const XsdBuilder::Content& elements) {
    xsd_.element("xs:complexType", {{"name", name}}, [&] {
      if (options_.annotations && !object_type.empty()) annotate_name(xsd_, object_type, sql_name);
      xsd_.element(group, {}, elements);
    });
  }

  void declare(const std::string& name, const std::string& type) {
    xsd_.element("xs:element", {{"name", name}, {"type", type}});
  }

  void declare_rows(std::string_view name, const Table& table) {
    xsd_.element("xs:element", {{"name", std::string(name)},
                                {"type", type_name("RowType", table)},
                                {"minOccurs", "0"},
                                {"maxOccurs", "unbounded"}});
  }

  std::string joined(std::initializer_list<std::string_view> parts) const {
    return escape_multipart_name(parts, options_.compat);
  }

  std::string type_name(std::string_view kind, const Table& table) const {
    if (table.kind == TableKind::query) return std::string(kind);
    return joined({kind, object_.catalog, table.name.schema, table.name.local});
  }

  std::string schema_type_name(const SchemaLayout& schema) const {
    return joined({"SchemaType", object_.catalog, schema.name});
  }

  std::string catalog_type_name() const { return joined({"CatalogType", object_.catalog}); }

  const MappedObject& object_;
  const MappingOptions& options_;
  XsdBuilder& xsd_;
  TypeDefinitions types_;
  std::vector<SchemaLayout> schemas_;
};

}  // namespace

void write_xsd(const MappedObject& object, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, [&] { ObjectSchemaWriter(object, options, xsd).write(on_warning); });
}

void write_types_xsd(std::span<const SqlType> types, const MappingOptions& options, Sink& sink) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, [&] {
    TypeDefinitions definitions(xsd, options);
    for (const SqlType& type : types) definitions.define(type);
  });
}

}  // namespace sqlxml
