#pragma once

#include <optional>
#include <set>
#include <string>

#include "sources/sqlite/src/database.hpp"

// Which tables a statement reads and writes, through any depth of triggers and views. SQLite reports them as
// it prepares the statement. The names in a set are in capitals.
namespace sqlxml::sqlite {

struct TableUses {
  std::set<std::string> read;
  std::set<std::string> written_by_triggers;
};

/// Nothing if SQLite cannot prepare the statement, as for want of an application's function.
std::optional<TableUses> uses_of_insert(const Database& database, const std::string& table);
std::optional<TableUses> uses_of_delete(const Database& database, const std::string& table);

/// The set is empty if SQLite cannot read the table or view.
std::set<std::string> tables_behind(const Database& database, const std::string& table_or_view);

}  // namespace sqlxml::sqlite
