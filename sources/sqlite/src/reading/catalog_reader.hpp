// Lists the tables that an SQLite database has to export, and describes queries.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sources/sqlite/src/database.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

Catalog read_catalog(const Database& database, const std::string& catalog_name);

/// Describes a query's result. Returns nothing if the statement is not a query, or if it changes something.
std::optional<Table> query_table(const Database& database, std::string_view sql);

}  // namespace sqlxml::sqlite
