#pragma once

// ODBC's catalog functions, with their rows as structs. Each throws a DriverError if the driver lacks it.

#include <string>
#include <vector>

#include "sources/odbc/src/connection.hpp"

namespace sqlxml::odbc {

/// A table's name as the driver reports it. The schema is empty if the database has no schemas.
struct RelationName {
  std::string schema;
  std::string name;
};

struct ListedRelation {
  std::string catalog;
  RelationName name;
  bool is_view = false;
};

struct ListedIndex {
  std::string name;
  std::vector<std::string> columns{};
};

struct ListedForeignKey {
  RelationName parent;
  std::vector<std::string> columns{};
  std::vector<std::string> parent_columns{};
};

/// Lists the tables and views, except the system's own.
std::vector<ListedRelation> list_relations(const Connection& connection);

std::vector<std::string> list_columns(const Connection& connection, const RelationName& relation);

/// Returns an empty list if the table has no primary key.
std::vector<std::string> list_primary_key(const Connection& connection, const RelationName& table);

/// Omits the indexes that the driver marks as partial or as having an expression.
std::vector<ListedIndex> list_unique_indexes(const Connection& connection, const RelationName& table);

std::vector<ListedForeignKey> list_foreign_keys(const Connection& connection, const RelationName& table);

}  // namespace sqlxml::odbc
