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

/// Tries to read a table, which also locks it until the transaction ends.
///
/// Usually no row is read. But a view or a foreign table can fail at any row, so with inspection it is run to
/// its end, unless the user named it. If `row_security` accepts policies, every view and query is run to its
/// end, to find out whether a policy applies.
///
/// A table that cannot be read is left out. If the user named it, the server's error is thrown instead. If
/// the policy itself fails, and `row_security` refuses policies, `row_security_error` is thrown.
Readability try_reading(PostgresSession& session, Table& table, const PostgresRelation& relation,
                        ValueInspection inspection, RowSecurity row_security);

/// Throws if a table was truncated, rewritten, dropped or renamed after the snapshot was taken and before we
/// locked it. The snapshot does not protect against that: TRUNCATE and some forms of ALTER TABLE make a table
/// look empty to older snapshots.
void check_unchanged_since_snapshot(PostgresSession& session, const PostgresRelations& relations,
                                    std::span<const Table> tables);

/// Throws if a table's partitions have changed since the snapshot. The server reads the partitions that the
/// table has now, so rows would be lost or exported twice.
void check_same_partitions(PostgresSession& session, const PostgresRelation& relation);

}  // namespace sqlxml
