#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml {

struct SourceOptions {
  SqliteTypes sqlite_types = SqliteTypes::inspect;
};

/// Opens the SOURCE of the command line: an SQLite file, or "-" for one on standard input.
std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options = {});

}  // namespace sqlxml
