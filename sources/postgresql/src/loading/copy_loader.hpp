#pragma once

#include <map>

#include "sources/internal/target.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// Loads rows with COPY FROM STDIN. `stored_types` gives the database's type for each column that accepts
/// values, by name. The references must outlive the loader.
std::unique_ptr<TableLoader> make_loader(Connection& connection, const Table& table,
                                         const std::map<std::string, SqlType>& stored_types,
                                         std::uint64_t rows_before, const DiagnosticHandler& on_warning);

}  // namespace sqlxml::postgresql
