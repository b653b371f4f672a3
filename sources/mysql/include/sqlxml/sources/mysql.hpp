#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct MysqlOptions {
  ValueInspection inspection = ValueInspection::on;  ///< Finds zero dates, and widens their columns.
  DiagnosticHandler on_warning{};                    ///< For an option file that is not read.
};

/// Connects to MariaDB or MySQL by a URL such as mysql://USER@HOST:PORT/DATABASE?socket=PATH, and holds one
/// read-only snapshot for as long as the source lasts. What the URL leaves out comes from the option files
/// and the environment, as for the mysql client.
///
/// MariaDB Connector/C sets SIGPIPE to be ignored, for the whole process, when it is first used.
std::unique_ptr<Source> open_mysql(std::string_view url, const MysqlOptions& options = {});

}  // namespace sqlxml
