#pragma once

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// Reads a table with COPY in binary format. `condition` is appended to the SELECT, as a WHERE clause. The
/// statement is not sent until the first read.
std::unique_ptr<RowReader> read_by_copy(Connection& connection, const PostgresCatalog& catalog,
                                        const Table& table, const std::string& condition = {});

}  // namespace sqlxml::postgresql
