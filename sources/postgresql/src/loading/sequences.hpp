// Keeps the sequences that number a table's rows in step with the rows that an import loads.
#pragma once

#include <span>
#include <string>

#include "sources/dialects/internal/postgres_session.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::postgresql {

/// Moves each sequence that numbers one of the tables' columns past that column's values, so that the next
/// INSERT gets a free key. A sequence never moves back. One that cannot be moved gets a warning.
/// A rollback does not undo this, so call it right before the COMMIT.
void advance_sequences(PostgresSession& session, std::span<const Table> tables,
                       const DiagnosticHandler& on_warning);

/// Warns of each column that a sequence numbers, in a table that is about to be replaced by one without
/// defaults.
void warn_of_lost_sequences(PostgresSession& session, const QualifiedName& table,
                            const DiagnosticHandler& on_warning);

}  // namespace sqlxml::postgresql
