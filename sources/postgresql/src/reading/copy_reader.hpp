#pragma once

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// Reads a table with COPY in binary format. `clauses` are appended to the SELECT. The
/// statement is not sent until the first read.
std::unique_ptr<RowReader> read_by_copy(Connection& connection, const PostgresCatalog& catalog,
                                        const Table& table, const std::string& clauses = {});

}  // namespace sqlxml::postgresql
