// Makes sure that reading a PostgreSQL table will give all of its rows, as they were in the snapshot.
#pragma once

#include <span>

#include "sources/dialects/internal/postgres_relations.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

enum class Readability {
  all_rows,
  visible_rows,  ///< A row-level security policy applies.
  none,          ///< The table has been left out.
};

Error row_security_error(const std::string& table);

/// Tries to read a table, which also locks it until the transaction ends. With inspection, a view or a
/// foreign table that was not named is run to its end, since it may fail at any row. So is any view or query
/// if `row_security` accepts policies. A table that cannot be read is left out, unless it was named: then the
/// server's error is thrown. If what fails is a policy, that is an error unless `row_security` accepts
/// policies.
Readability try_reading(PostgresSession& session, Table& table, const PostgresRelation& relation,
                        ValueInspection inspection, RowSecurity row_security);

/// TRUNCATE and some forms of ALTER TABLE empty a table even for an older snapshot. Throws if one of them, a
/// DROP or a RENAME came between the snapshot and our locks.
void check_unchanged_since_snapshot(PostgresSession& session, const PostgresRelations& relations,
                                    std::span<const Table> tables);

/// The server reads a partitioned table by the partitions that it has now, not those in the snapshot. Throws
/// if that would lose rows, or give some twice.
void check_same_partitions(PostgresSession& session, const PostgresRelation& relation);

}  // namespace sqlxml
