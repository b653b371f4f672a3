#pragma once

#include <filesystem>
#include <memory>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct SqliteOptions {
  ValueInspection inspection = ValueInspection::on;  ///< Widens each type that does not hold its values.
  std::string catalog_name{};                        ///< By default, the stem of the file's name.
  DiagnosticHandler on_warning{};                    ///< Gets the warnings about the database as a whole.
};

/// Opens a database file read-only, in one transaction that lasts as long as the source.
std::unique_ptr<Source> open_sqlite(const std::filesystem::path& path, const SqliteOptions& options = {});

/// The same for a database in a stream, which is first copied to a temporary file. A stream lacks the
/// write-ahead log, so a database in WAL mode gets a warning.
std::unique_ptr<Source> open_sqlite(ByteSource& stream, const SqliteOptions& options = {});

}  // namespace sqlxml
