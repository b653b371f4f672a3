#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/source_messages.hpp"
#include "sources/odbc/src/connection.hpp"
#include "sources/odbc/src/type_codes.hpp"
#include "sqlxml/sources/odbc.hpp"

// The sources behind `open_odbc`, and the helpers that they share. ODBC's catalog functions say too little,
// so PostgreSQL, MySQL and Access each have a source of their own. Any other database gets the generic one.
namespace sqlxml::odbc {

/// The schema name to use for a database that has no schemas.
inline constexpr std::string_view implied_schema = "main";

std::unique_ptr<Source> make_access_source(std::unique_ptr<Connection> connection);
std::unique_ptr<Source> make_generic_source(std::unique_ptr<Connection> connection,
                                            const OdbcOptions& options);
std::unique_ptr<Source> make_mysql_source(std::unique_ptr<Connection> connection);
std::unique_ptr<Source> make_postgres_source(std::unique_ptr<Connection> connection,
                                             const OdbcOptions& options);

/// Adds a column for each description, by its type code.
void add_described_columns(Table& table, std::span<const ColumnDescription> columns);

/// Makes the Table for a query, with every column nullable. Throws if the query has no columns.
Table described_query(std::string_view sql, std::vector<ColumnDescription> columns);

}  // namespace sqlxml::odbc
