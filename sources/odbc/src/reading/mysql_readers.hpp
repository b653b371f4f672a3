#pragma once

// Reads the rows of MariaDB or MySQL.

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "sources/internal/row_choice.hpp"
#include "sources/odbc/src/reading/mysql_session.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::odbc {

std::string backquoted(std::string_view name);
std::string mysql_table_sql(const Table& table);
KeyCheckSyntax mysql_key_syntax();

/// Reads a table or a query with one statement.
std::unique_ptr<RowReader> read_mysql_whole(MySqlSession& session, const Table& table,
                                            const RowChoice& choice);

/// Reads a table in pages, with a statement for each. Use this only if the table is read in a snapshot, or a
/// writer could move rows between pages.
std::unique_ptr<RowReader> read_mysql_pages(MySqlSession& session, const Table& table,
                                            const RowChoice& choice,
                                            std::span<const std::string> primary_key);

}  // namespace sqlxml::odbc
