// Finds out what PostgreSQL's catalog does not say about a table, by looking at its values.
#pragma once

#include <span>

#include "sources/dialects/internal/postgres_relations.hpp"

namespace sqlxml {

/// Finds the dimensions of array columns. It also finds nulls in columns of a NOT NULL domain, which an outer
/// join or an empty subquery can put there. The table is read once, and only if it has such columns.
void inspect_postgres_table(PostgresSession& session, Table& table, const PostgresRelation& relation);

/// Warns that large objects are not exported, if the database has any: a row holds only the object's number.
/// Each column that can hold such a number gets a warning. The database gets one too, unless the user named
/// the tables to export.
void warn_of_large_objects(PostgresSession& session, std::span<Table> tables,
                           const PostgresRelations& relations);

}  // namespace sqlxml
