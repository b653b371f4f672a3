#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>

#include "sources/sqlite/src/database.hpp"

// Finds which tables a statement reads and writes, through any depth of triggers and views. The statement is
// prepared but not run, and SQLite reports each use to an authorizer callback. All names in the results are
// in upper case.
namespace sqlxml::sqlite {

struct TableColumn {
  std::string table;
  std::string name{};  ///< Empty for whole rows, as when they are added or deleted.

  bool operator<(const TableColumn& other) const {
    return std::tie(table, name) < std::tie(other.table, other.name);
  }
};

struct TableUses {
  std::set<std::string> read;
  std::set<std::string> written_by_triggers;
  std::set<TableColumn> read_columns;
  std::set<TableColumn> changed_columns;  ///< By triggers.
};

/// Whether a change to the columns `changed` could affect a statement that reads the columns `read`.
bool can_notice(const std::set<TableColumn>& read, const std::set<TableColumn>& changed);

/// These return nothing if SQLite cannot prepare the statement, as when it needs a function of the
/// application.
std::optional<TableUses> uses_of_insert(const Database& database, const std::string& table);
std::optional<TableUses> uses_of_delete(const Database& database, const std::string& table);

/// These give what a SELECT * reads. The sets are empty if SQLite cannot read the table or view.
std::set<TableColumn> columns_behind(const Database& database, const std::string& table_or_view);
std::set<std::string> tables_behind(const Database& database, const std::string& table_or_view);

/// The ordinary tables that the queries in a piece of SQL may read. It goes by names in the text, so it may
/// list too many.
std::set<std::string> tables_queried_in(const Database& database, std::string_view sql);

}  // namespace sqlxml::sqlite
