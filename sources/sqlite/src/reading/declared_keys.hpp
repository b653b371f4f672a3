#pragma once

#include <set>
#include <span>
#include <string>
#include <utility>

#include "sources/sqlite/internal/database.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// A table's name and a column's.
using ColumnSet = std::set<std::pair<std::string, std::string>>;

/// Adds the tables' keys, but for foreign keys that SQLite finds broken. Returns the columns for which
/// SQLite's own comparisons prove nothing about the export, so that their keys must be checked against the
/// rows.
ColumnSet read_keys(const Database& database, std::span<Table> tables);

}  // namespace sqlxml::sqlite
