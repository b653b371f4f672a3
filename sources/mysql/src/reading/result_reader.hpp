#pragma once

#include <memory>
#include <string>

#include "sources/dialects/internal/mysql_session.hpp"
#include "sources/mysql/src/connection.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::mysql {

/// Runs `sql`, and streams its result as rows of `table`. After the last row, it checks the server's warnings
/// for lost rows or values.
///
/// A date or a time that SQL does not have, such as 0000-00-00, comes as the text that the server would
/// print. So does each value of such a column if the table has it as text.
std::unique_ptr<RowReader> read_result(Connection& connection, MySqlSession& session, const Table& table,
                                       const std::string& sql);

}  // namespace sqlxml::mysql
