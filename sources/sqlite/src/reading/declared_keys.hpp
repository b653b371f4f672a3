#pragma once

#include <set>
#include <span>
#include <string>
#include <utility>

#include "sources/internal/key_lists.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// Each entry is the name of a table and the name of one of its columns.
using ColumnSet = std::set<std::pair<std::string, std::string>>;

/// Adds the tables' keys, as `wanted`. Returns the columns whose keys SQLite
/// cannot vouch for, because it compares their values differently from the export. The caller must check the
/// keys on those columns against the rows.
ColumnSet read_keys(const Database& database, std::span<Table> tables, ForeignKeys wanted);

KeyCheckSyntax key_syntax();

}  // namespace sqlxml::sqlite
