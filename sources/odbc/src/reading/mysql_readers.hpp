#pragma once

// Reads the rows of MariaDB or MySQL.

#include <memory>
#include <span>
#include <string>

#include "sources/dialects/internal/mysql_session.hpp"
#include "sources/internal/row_choice.hpp"
#include "sources/odbc/src/connection.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::odbc {

/// A connection, and the session that runs on it.
struct MySqlLink {
  const Connection& connection;
  MySqlSession& session;
};

/// Reads a table or a query with one statement.
std::unique_ptr<RowReader> read_mysql_whole(MySqlLink link, const Table& table, const RowChoice& choice);

/// Reads a table in pages, with a statement for each. Use this only if the table is read in a snapshot, or a
/// writer could move rows between pages.
std::unique_ptr<RowReader> read_mysql_pages(MySqlLink link, const Table& table, const RowChoice& choice,
                                            std::span<const std::string> primary_key);

}  // namespace sqlxml::odbc
