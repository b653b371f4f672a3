// Calls ODBC's catalog functions. Their results are read by position, through an enum for each function: the
// ODBC reference fixes the positions, while the names of the columns differ between drivers and versions of
// ODBC.

#include "sources/odbc/src/reading/catalog_functions.hpp"

#include <cstddef>
#include <map>
#include <set>
#include <utility>

#include "base/internal/ascii.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {
namespace {

using CatalogRow = std::vector<std::string>;

constexpr SQLSMALLINT no_length = 0;

/// The length to pass with a schema, which is a null pointer if it is empty.
SQLSMALLINT schema_length(const RelationName& relation) {
  return relation.schema.empty() ? no_length : TextArgument::terminated;
}

/// Calls a catalog function and returns its whole result. The statement is freed before this returns, since a
/// driver may allow only one open result. Each row is padded to `width` columns, in case the driver returns
/// fewer.
template <class Narrow, class Wide, class... Arguments>
std::vector<CatalogRow> catalog_rows(const Connection& connection, std::size_t width, Narrow narrow,
                                     Wide wide, Arguments&&... arguments) {
  const Statement statement(connection);
  statement.check(statement.handle().call(narrow, wide, arguments...));
  std::vector<CatalogRow> rows = statement.text_rows();
  for (CatalogRow& row : rows) row.resize(width);
  return rows;
}

}  // namespace

std::vector<ListedRelation> list_relations(const Connection& connection) {
  enum Place : std::size_t { catalog, schema, name, type, width };
  std::vector<ListedRelation> relations;
  for (const CatalogRow& row :
       catalog_rows(connection, width, SQLTables, SQLTablesW, nullptr, no_length, nullptr, no_length, nullptr,
                    no_length, TextArgument("TABLE,VIEW"), TextArgument::terminated)) {
    // Some drivers also return types of table that were not asked for.
    const std::string kind = to_upper(row[type]);
    if (!kind.starts_with("SYSTEM ") || kind == "SYSTEM VERSIONED")
      relations.push_back({row[catalog], {row[schema], row[name]}, kind == "VIEW"});
  }
  return relations;
}

std::vector<std::string> list_columns(const Connection& connection, const RelationName& relation) {
  enum Place : std::size_t { schema = 1, table, column, width };
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const CatalogRow& row :
       catalog_rows(connection, width, SQLColumns, SQLColumnsW, nullptr, no_length,
                    TextArgument(relation.schema), schema_length(relation), TextArgument(relation.name),
                    TextArgument::terminated, nullptr, no_length)) {
    // The arguments are patterns, so "a_b" also finds the columns of "axb".
    if (row[schema] == relation.schema && row[table] == relation.name && seen.insert(row[column]).second)
      names.push_back(row[column]);
  }
  return names;
}

std::vector<std::string> list_primary_key(const Connection& connection, const RelationName& table) {
  enum Place : std::size_t { column = 3, width };
  std::vector<std::string> columns;
  for (const CatalogRow& row : catalog_rows(connection, width, SQLPrimaryKeys, SQLPrimaryKeysW, nullptr,
                                            no_length, TextArgument(table.schema), schema_length(table),
                                            TextArgument(table.name), TextArgument::terminated))
    columns.push_back(row[column]);
  return columns;
}

std::vector<ListedIndex> list_unique_indexes(const Connection& connection, const RelationName& table) {
  enum Place : std::size_t { non_unique = 3, index = 5, column = 8, filter = 12, width };
  std::map<std::string, std::vector<std::string>> columns_by_index;
  std::set<std::string> no_keys;
  for (const CatalogRow& row :
       catalog_rows(connection, width, SQLStatistics, SQLStatisticsW, nullptr, no_length,
                    TextArgument(table.schema), schema_length(table), TextArgument(table.name),
                    TextArgument::terminated, SQLUSMALLINT{SQL_INDEX_UNIQUE}, SQLUSMALLINT{SQL_QUICK})) {
    if (row[non_unique] != "0" || row[index].empty()) continue;
    columns_by_index[row[index]].push_back(row[column]);
    if (row[column].empty() || !row[filter].empty()) no_keys.insert(row[index]);
  }
  std::vector<ListedIndex> indexes;
  for (auto& [name, columns] : columns_by_index) {
    if (!no_keys.contains(name)) indexes.push_back({name, std::move(columns)});
  }
  return indexes;
}

std::vector<ListedForeignKey> list_foreign_keys(const Connection& connection, const RelationName& table) {
  enum Place : std::size_t {
    parent_schema = 1,
    parent,
    parent_column,
    column = 7,
    ordinal,
    name = 11,
    width
  };
  std::vector<ListedForeignKey> keys;
  std::map<std::string, std::size_t> places;
  for (const CatalogRow& row :
       catalog_rows(connection, width, SQLForeignKeys, SQLForeignKeysW, nullptr, no_length, nullptr,
                    no_length, nullptr, no_length, nullptr, no_length, TextArgument(table.schema),
                    schema_length(table), TextArgument(table.name), TextArgument::terminated)) {
    // If keys have no names, a new key starts at each column whose position in its key is 1.
    if (!places.contains(row[name]) || (row[name].empty() && row[ordinal] == "1")) {
      places[row[name]] = keys.size();
      keys.push_back({.parent = {row[parent_schema], row[parent]}});
    }
    ListedForeignKey& key = keys[places[row[name]]];
    key.columns.push_back(row[column]);
    key.parent_columns.push_back(row[parent_column]);
  }
  return keys;
}

}  // namespace sqlxml::odbc
