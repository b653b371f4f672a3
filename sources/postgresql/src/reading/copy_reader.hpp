#pragma once

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// `condition` follows the table's name. The query waits for the first read.
std::unique_ptr<RowReader> read_by_copy(Connection& connection, const PostgresCatalog& catalog,
                                        const Table& table, const std::string& condition = {});

}  // namespace sqlxml::postgresql
