// The keys of PostgreSQL's tables.
#pragma once

#include <span>

#include "sources/dialects/internal/postgres_relations.hpp"
#include "sources/internal/key_lists.hpp"

namespace sqlxml {

/// Adds the primary, unique and foreign keys that hold for the exported rows, and warns of the others.
void add_postgres_keys(PostgresSession& session, std::span<Table> tables, const PostgresRelations& relations,
                       ForeignKeys wanted);

}  // namespace sqlxml
