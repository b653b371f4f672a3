#include "mapping/internal/layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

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

}  // namespace

std::vector<SchemaLayout> lay_out(const MappedObject& object) {
  if (object.scope == Scope::table && object.tables.size() != 1) {
    throw Error::usage("the table mapping takes exactly one table");
  }
  std::map<std::string_view, std::map<std::string_view, const Table*>> sorted;
  if (object.scope == Scope::schema) sorted[object.schema];
  for (const Table& table : object.tables) {
    check_names(table);
    if (!sorted[table.name.schema].emplace(table.name.local, &table).second) {
      throw Error::usage("two tables are named " + quote_name(table.name.local));
    }
  }
  if (object.scope == Scope::schema && sorted.size() != 1) {
    throw Error::usage("the schema mapping takes the tables of one schema");
  }
  std::vector<SchemaLayout> schemas;
  for (const auto& [schema, tables] : sorted) {
    schemas.push_back({std::string(schema), {}});
    for (const auto& entry : tables) schemas.back().tables.push_back(entry.second);
  }
  return schemas;
}

std::string element_name(std::string_view identifier, const MappingOptions& options) {
  return escape_identifier(identifier, Escaping::full, options.compat);
}

std::string table_element_name(const Table& table, const MappingOptions& options) {
  if (table.kind != TableKind::query) return element_name(table.name.local, options);
  return std::string(options.forest ? row_element : "table");
}

}  // namespace sqlxml
