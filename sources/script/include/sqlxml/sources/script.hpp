#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

enum class SqlDialect { standard, postgresql, sql_server, mysql, oracle, db2, sqlite };

/// What becomes of a statement that makes a table or changes rows, and cannot be understood.
enum class UnreadableStatements { error, skip };

struct ScriptOptions {
  std::optional<SqlDialect> dialect{};  ///< By default, told from the start of the script.
  std::string encoding{};               ///< Any name that ICU knows. By default, told from the script.
  UnreadableStatements unreadable = UnreadableStatements::error;
  /// Without rows, statements that change them need not be understood, and the source gives none.
  bool wants_rows = true;
  ValueInspection inspection = ValueInspection::on;
  std::string catalog_name = "script";
  DiagnosticHandler on_warning{};
};

/// Reads a whole SQL script or dump, and gives the tables that it leaves. Rows wait in a temporary file.
std::unique_ptr<Source> read_script(ByteSource& script, const ScriptOptions& options = {});

}  // namespace sqlxml
