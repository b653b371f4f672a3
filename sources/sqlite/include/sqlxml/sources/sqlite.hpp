#pragma once

#include <filesystem>
#include <memory>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// SQLite lets any column hold any value, whatever its declared type.
enum class SqliteTypes {
  inspect,   ///< Read the values first, and widen each type that does not hold them.
  declared,  ///< Trust the declarations. A value that does not fit is then an invalid value.
};

struct SqliteOptions {
  SqliteTypes types = SqliteTypes::inspect;
  std::string catalog_name{};  ///< By default, the stem of the file's name.
};

/// Opens a database file read-only, in one transaction that lasts as long as the source. A pipe, or
/// standard input for the path "-", is first copied to a temporary file.
std::unique_ptr<Source> open_sqlite(const std::filesystem::path& path, const SqliteOptions& options = {});

}  // namespace sqlxml
