#pragma once

#include <set>
#include <string>
#include <vector>

#include "sources/sqlite/src/database.hpp"

// Which tables a trigger writes and a view reads. The names in a set are in capitals.
namespace sqlxml::sqlite {

struct Trigger {
  std::string name;
  std::string table;                ///< In capitals.
  std::set<std::string> mentioned;  ///< Every word and quoted text in its definition.
  bool reads_rowid = false;         ///< As new.rowid does.
};

std::vector<Trigger> read_triggers(const Database& database);

// SQLite reports these as it prepares a statement, through any depth of triggers and views. The set is empty
// if it cannot prepare one.
std::set<std::string> written_on_insert(const Database& database, const std::string& table);
std::set<std::string> written_on_delete(const Database& database, const std::string& table);
std::set<std::string> tables_behind(const Database& database, const std::string& table_or_view);

}  // namespace sqlxml::sqlite
