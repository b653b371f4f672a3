#include "schema/internal/xsd_writer.hpp"

#include <algorithm>
#include <set>

#include "base/internal/messages.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/src/element_types.hpp"
#include "schema/src/key_paths.hpp"
#include "schema/src/key_writer.hpp"
#include "schema/src/type_definitions.hpp"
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

/// The shape's tables, in the order in which it first has them.
std::vector<AnnotatedTable> tables_of(const DocumentShape& shape) {
  std::vector<AnnotatedTable> tables;
  std::set<const Table*> seen;
  for (const RowsPath& path : rows_paths(shape)) {
    if (seen.insert(&path.table()).second) tables.push_back({&path.table()});
  }
  return tables;
}

/// Writes the types of the columns, then those of the other elements, then the root element with the keys.
void write_shape(XsdBuilder& xsd, const DocumentShape& shape, const MappingOptions& options,
                 const DiagnosticHandler& on_warning) {
  std::vector<AnnotatedTable> tables = tables_of(shape);
  TypeDefinitions types(xsd, options);
  for (const AnnotatedTable& entry : tables) {
    for (const Column& column : entry.table->columns)
      with_position({.table = table_label(*entry.table), .column_name = column.name},
                    [&] { types.define(column.type); });
  }
  ElementTypes(shape, options, xsd, types).write([&] {
    if (options.keys) write_keys(xsd, shape, tables, options, on_warning);
  });
  if (!shape.is_standard && options.annotations) write_shape_annotation(xsd, shape, tables, options, types);
}

}  // namespace

void write_xsd(const DocumentShape& shape, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, is_fragment(shape),
                       [&] { write_shape(xsd, shape, options, on_warning); });
}

void write_xsd(const MappedObject& object, const MappingOptions& options, Sink& sink,
               const DiagnosticHandler& on_warning) {
  check_options(options);
  check_writable(object);
  write_xsd(standard_shape(object, options), options, sink, on_warning);
}

void write_types_xsd(std::span<const SqlType> types, const MappingOptions& options, Sink& sink) {
  XsdBuilder xsd(sink);
  write_schema_element(xsd, options, /*is_fragment=*/false, [&] {
    TypeDefinitions definitions(xsd, options);
    for (const SqlType& type : types) definitions.define(type);
  });
}

}  // namespace sqlxml
