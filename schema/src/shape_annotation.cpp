#include "schema/src/shape_annotation.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/made_up_keys.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/shape_template.hpp"
#include "mapping/internal/text_repair.hpp"
#include "schema/src/type_reader.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

std::string escaped_name(std::string_view name) {
  std::string escaped;
  repair_text(escaped, name, InvalidChars::escape);
  return escaped;
}

std::string name_in(const XsdNode& node, std::string_view attribute) {
  return unescape_name(node.attribute(attribute));
}

/// A query has no name, so its table is named for its element.
std::map<const Table*, QualifiedName> names_for_import(const DocumentShape& shape) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  std::map<const Table*, QualifiedName> names;
  std::set<std::string> taken;
  std::set<std::string> schemas;
  for (const RowsPath& path : paths) {
    if (path.table().kind == TableKind::query) continue;
    names[&path.table()] = path.table().name;
    taken.insert(to_upper(path.table().name.local));
    schemas.insert(path.table().name.schema);
  }
  for (const RowsPath& path : paths) {
    if (names.contains(&path.table())) continue;
    const std::string wanted = table_name_for_query(path.node().name);
    std::string name = wanted;
    for (int number = 2; !taken.insert(to_upper(name)).second; ++number)
      name = fmt::format("{}_{}", wanted, number);
    names[&path.table()] = {{}, schemas.size() == 1 ? *schemas.begin() : "", name};
  }
  return names;
}

void write_table_keys(XsdBuilder& xsd, const AnnotatedTable& annotated) {
  for (const UniqueKey& key : annotated.unique_keys) {
    xsd.element("ext:key", {{"primary", text_if(key.is_primary, "true")}}, [&] {
      for (const std::string& column : key.columns)
        xsd.element("ext:part", {{"column", escaped_name(column)}});
    });
  }
  for (const ForeignKey& key : annotated.foreign_keys) {
    xsd.element("ext:foreignKey",
                {{"schema", escaped_name(key.parent.schema)}, {"table", escaped_name(key.parent.local)}},
                [&] {
                  for (std::size_t i = 0; i < key.columns.size(); ++i)
                    xsd.element("ext:part", {{"column", escaped_name(key.columns[i])},
                                             {"refers", escaped_name(key.parent_columns[i])}});
                });
  }
}

std::vector<std::string> parts_of_key(const XsdNode& key, std::string_view attribute) {
  std::vector<std::string> names;
  for (const XsdNode& part : key.children) names.push_back(name_in(part, attribute));
  return names;
}

Table read_annotated_table(const XsdNode& node, TypeReader& types) {
  Table table{.name = {name_in(node, "catalog"), name_in(node, "schema"), name_in(node, "name")},
              .kind = node.attribute("view") == "true" ? TableKind::view : TableKind::base_table};
  for (const XsdNode& child : node.children) {
    if (child.name == "ext:column") {
      const bool is_required = child.attribute("nullable") == "false";
      table.columns.push_back({name_in(child, "name"), types.of_element(child),
                               is_required ? Nullability::not_null : Nullability::nullable});
      continue;
    }
    const std::vector<std::string> columns = parts_of_key(child, "column");
    if (places_of(table, columns).empty())
      throw child.error("this is neither a column nor a key of the table");
    if (child.name == "ext:key") {
      table.unique_keys.push_back({columns, child.attribute("primary") == "true"});
    } else {
      table.foreign_keys.push_back({columns,
                                    {table.name.catalog, name_in(child, "schema"), name_in(child, "table")},
                                    parts_of_key(child, "refers")});
    }
  }
  if (table.columns.empty()) throw node.error("a table must have a column");
  return table;
}

}  // namespace

void write_shape_annotation(XsdBuilder& xsd, const DocumentShape& shape,
                            std::span<const AnnotatedTable> tables, const MappingOptions& options,
                            TypeDefinitions& types) {
  const std::map<const Table*, QualifiedName> names = names_for_import(shape);
  const auto name_of = [&](const Table& table) { return qualified_as_typed(names.at(&table)); };
  StringSink text;
  write_template(shape, options, {name_of, /*is_for_import=*/true}, text);

  const auto write_table = [&](const AnnotatedTable& annotated) {
    const QualifiedName& name = names.at(annotated.table);
    const XsdAttributes attributes{{"catalog", text_if_any(escaped_name(name.catalog))},
                                   {"schema", text_if_any(escaped_name(name.schema))},
                                   {"name", escaped_name(name.local)},
                                   {"view", text_if(annotated.table->kind == TableKind::view, "true")}};
    xsd.element("ext:table", attributes, [&] {
      for (const Column& column : annotated.table->columns) {
        types.declare("ext:column", escaped_name(column.name), column.type,
                      {{"nullable", text_if(!may_be_null(column, options), "false")}});
      }
      write_table_keys(xsd, annotated);
    });
  };
  xsd.appinfo([&] {
    xsd.element("ext:shape", {}, [&] {
      std::ranges::for_each(tables, write_table);
      xsd.element("ext:template", {}, [&] { xsd.cdata("\n" + text.str()); });
    });
  });
}

std::optional<XsdMapping> read_shape_annotation(const XsdTree& xsd, MappingOptions options,
                                                const DiagnosticHandler& on_warning) {
  const XsdNode* annotation = xsd.root().annotation("ext:shape");
  if (annotation == nullptr) return std::nullopt;
  XsdMapping mapping{.options = std::move(options)};
  TypeReader types(xsd, mapping.options);
  std::vector<Table>& tables = mapping.object.tables;
  for (const XsdNode& node : annotation->children) {
    if (node.name == "ext:table") tables.push_back(read_annotated_table(node, types));
  }
  const XsdNode* text = annotation->child("ext:template");
  if (text == nullptr || tables.empty()) throw annotation->error("ext:shape must have tables and a template");
  mapping.object.catalog = tables.front().name.catalog;
  mapping.options.keys =
      std::ranges::any_of(tables, [](const Table& table) { return !table.unique_keys.empty(); });
  mapping.shape_template = trim_left(text->content);
  try {
    fit_tables_to_document(shape_from_template(mapping.shape_template, tables), tables, on_warning);
  } catch (const Error& error) {
    throw text->error(fmt::format("the template in the XSD is wrong ({})", error.what()));
  }
  return mapping;
}

}  // namespace sqlxml
