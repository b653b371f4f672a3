#include "mapping/internal/standard_shape.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/tables.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

std::string node_name(std::string_view identifier, const MappingOptions& options) {
  return has_element_name(identifier) ? element_name(identifier, options) : std::string();
}

using TablesBySchema = std::map<std::string_view, std::vector<const Table*>>;

TablesBySchema sort_tables(const MappedObject& object) {
  TablesBySchema schemas;
  // A schema has its element even if it has no tables.
  if (object.scope == Scope::schema) schemas.try_emplace(object.schema);
  for (const Table& table : object.tables) schemas[table.name.schema].push_back(&table);
  for (auto& [schema, tables] : schemas)
    std::ranges::stable_sort(tables, {},
                             [](const Table* table) { return std::string_view(table->name.local); });
  return schemas;
}

void check_names(const Table& table) {
  if (table.kind != TableKind::query) {
    with_position({.table = table.name.local.empty() ? "(unnamed)" : table.name.local},
                  [&] { escape_identifier(table.name.local); });
  }
  const std::string advice = table.kind == TableKind::query ? "; name it with AS" : "";
  std::set<std::string_view> names;
  for (const Column& column : table.columns) {
    if (column.name.empty()) {
      throw Error("a column with an empty name has no XML name" + advice, sqlstate::unmappable_xml_name,
                  {.table = table_label(table)});
    }
    with_position({.table = table_label(table)}, [&] { escape_identifier(column.name); });
    if (!names.insert(column.name).second) {
      throw Error("a second column has this name" + advice, sqlstate::syntax_or_access_error,
                  {.table = table_label(table), .column_name = column.name});
    }
  }
}

class StandardShapeBuilder {
 public:
  StandardShapeBuilder(const MappedObject& object, const MappingOptions& options)
      : object_(object), options_(options) {}

  DocumentShape build() const {
    std::vector<ShapeNode> roots;
    for (const auto& [schema, tables] : sort_tables(object_)) {
      if (object_.scope == Scope::table) {
        for (const Table* table : tables) roots.push_back(node_for_table(*table));
      } else {
        roots.push_back(node_for_schema(std::string(schema), tables));
      }
    }
    if (object_.scope != Scope::catalog) return {std::move(roots)};
    DocumentShape shape;
    shape.roots.push_back(node_for_catalog(std::move(roots)));
    return shape;
  }

 private:
  ShapeNode node_for_catalog(std::vector<ShapeNode> schemas) const {
    return {.name = node_name(object_.catalog, options_),
            .role = Wrapper{Wrapper::ChildOrder::any},
            .children = std::move(schemas),
            .stands_for = SqlObject{SqlObject::Kind::catalog, {object_.catalog}},
            .type_name = {"CatalogType", object_.catalog}};
  }

  ShapeNode node_for_schema(const std::string& schema, const std::vector<const Table*>& tables) const {
    // XSD 1.0 lets children come in any order only if none of them repeats, and those of a forest do.
    const auto order = options_.forest ? Wrapper::ChildOrder::fixed : Wrapper::ChildOrder::any;
    ShapeNode node{.name = node_name(schema, options_),
                   .role = Wrapper{order},
                   .stands_for = SqlObject{SqlObject::Kind::schema, {object_.catalog, schema}},
                   .type_name = {"SchemaType", object_.catalog, schema}};
    for (const Table* table : tables) node.children.push_back(node_for_table(*table));
    return node;
  }

  ShapeNode node_for_table(const Table& table) const {
    ShapeNode node = options_.forest ? forest_rows(table) : wrapped_rows(table);
    node.stands_for = SqlObject{SqlObject::Kind::table, table.name};
    return node;
  }

  ShapeNode forest_rows(const Table& table) const {
    ShapeNode rows = rows_node(element_for(table, row_element), table, options_);
    rows.type_name = type_name("RowType", table);
    return rows;
  }

  ShapeNode wrapped_rows(const Table& table) const {
    ShapeNode wrapper = table_node(element_for(table, "table"), table, options_);
    wrapper.type_name = type_name("TableType", table);
    wrapper.children.front().type_name = type_name("RowType", table);
    return wrapper;
  }

  /// A query has no name of its own, so its element gets `name_for_query`.
  std::string element_for(const Table& table, std::string_view name_for_query) const {
    if (table.kind == TableKind::query) return std::string(name_for_query);
    return node_name(table.name.local, options_);
  }

  std::vector<std::string> type_name(const std::string& kind, const Table& table) const {
    if (table.kind == TableKind::query) return {kind};
    return {kind, object_.catalog, table.name.schema, table.name.local};
  }

  const MappedObject& object_;
  const MappingOptions& options_;
};

}  // namespace

DocumentShape standard_shape(const MappedObject& object, const MappingOptions& options) {
  return StandardShapeBuilder(object, options).build();
}

void check_writable(const MappedObject& object) {
  if (object.scope == Scope::table && object.tables.size() != 1)
    throw Error::usage("the table mapping takes exactly one table");
  std::set<std::pair<std::string_view, std::string_view>> names;
  for (const Table& table : object.tables) {
    check_names(table);
    if (!names.emplace(table.name.schema, table.name.local).second)
      throw Error::usage("two tables are named " + quote_name(table.name.local));
  }
  const TablesBySchema schemas = sort_tables(object);
  if (object.scope == Scope::schema && schemas.size() != 1)
    throw Error::usage("the schema mapping takes the tables of one schema");

  // Escaping throws for an identifier that has no XML name.
  if (object.scope == Scope::catalog) escape_identifier(object.catalog);
  if (object.scope != Scope::table) {
    for (const auto& [schema, tables] : schemas) escape_identifier(schema);
  }
}

MappedObject describe_standard_shape(const DocumentShape& shape, MappingOptions& options) {
  const std::optional<SqlObject>& root = shape.roots.at(0).stands_for;
  if (!root) throw Error::usage("the root element stands for no catalog, schema or table");
  MappedObject object{.catalog = root->name.catalog};
  switch (root->kind) {
    case SqlObject::Kind::catalog: object.scope = Scope::catalog; break;
    case SqlObject::Kind::schema:
      object.scope = Scope::schema;
      object.schema = root->name.schema;
      break;
    case SqlObject::Kind::table: object.scope = Scope::table; break;
  }
  for (const RowsPath& path : rows_paths(shape)) {
    object.tables.push_back(path.table());
    // In a forest, the rows themselves stand for the table, since no wrapper does.
    options.forest = path.node().stands_for.has_value();
  }
  return object;
}

ShapeNode rows_node(std::string name, const Table& table, const MappingOptions& options) {
  ShapeNode rows{std::move(name), Rows{&table}};
  rows.children.reserve(table.columns.size());
  for (std::size_t i = 0; i < table.columns.size(); ++i)
    rows.children.push_back({node_name(table.columns[i].name, options), ColumnValue{i}});
  return rows;
}

ShapeNode table_node(std::string name, const Table& table, const MappingOptions& options) {
  ShapeNode wrapper{std::move(name), Wrapper{.table = &table}};
  wrapper.children.push_back(rows_node(std::string(row_element), table, options));
  return wrapper;
}

}  // namespace sqlxml
