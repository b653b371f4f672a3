#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

enum class SqlDialect { standard, postgresql, sql_server, mysql, oracle, db2, sqlite };

/// What to do with a statement that creates a table or changes rows, but cannot be understood.
enum class UnreadableStatements { error, skip };

struct ScriptOptions {
  std::optional<SqlDialect> dialect{};  ///< By default, detected from the start of the script.
  std::string encoding{};               ///< Any name that ICU knows. By default, detected from the script.
  UnreadableStatements unreadable = UnreadableStatements::error;
  /// If this is false, the source is only for describing tables, and statements that change rows need not be
  /// understood.
  bool wants_rows = true;
  ValueInspection inspection = ValueInspection::on;
  std::string catalog_name = "script";
  DiagnosticHandler on_warning{};
};

/// Reads a whole SQL script or dump, and gives the tables that it would leave in an empty database. Their
/// rows are kept in a temporary file.
std::unique_ptr<Source> read_script(ByteSource& script, const ScriptOptions& options = {});

}  // namespace sqlxml
