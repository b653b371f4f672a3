// What only the values of a PostgreSQL table can tell.
#pragma once

#include <span>

#include "sources/dialects/internal/postgres_relations.hpp"

namespace sqlxml {

/// Finds the dimensions of arrays, and the nulls that an outer join or an empty subquery has put into a
/// column of a NOT NULL domain. The table is read once, and only if it has such columns.
void inspect_postgres_table(PostgresSession& session, Table& table, const PostgresRelation& relation);

/// A large object is stored apart from the row that has its number. If the database has any, this warns of
/// each column that can refer to one, and of the objects themselves unless only named tables are exported.
void warn_of_large_objects(PostgresSession& session, std::span<Table> tables,
                           const PostgresRelations& relations);

}  // namespace sqlxml
