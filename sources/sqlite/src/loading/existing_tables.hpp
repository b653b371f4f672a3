// Describes the tables that are already in the database that an import writes to.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/virtual_tables.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// Describes an existing table or view, whatever the letter case of `name`. If the table has a rowid that no
/// column declares, that becomes a nullable first column.
std::optional<Table> find_table(const Database& database, const VirtualTables& virtual_tables,
                                const std::string& name);

/// The declared type of each column that an INSERT can name, by the column's name. Hidden columns count as
/// integers, since the only ones that are ever loaded are the rowid and a full-text table's language id.
std::map<std::string, std::string> stored_columns(const Database& database, const std::string& table);

/// Adds the primary key and the foreign keys.
void add_existing_keys(const Database& database, Table& table);

std::vector<std::string> referring_tables(const Database& database, const std::string& table);

}  // namespace sqlxml::sqlite
