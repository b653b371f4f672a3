#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/sqlite/src/loading/suspended_triggers.hpp"
#include "sources/sqlite/src/virtual_tables.hpp"

namespace sqlxml::sqlite {

/// Handles the ordinary tables that an import replaces and that a full-text or R*Tree table indexes. Dropping
/// such a table would lose the triggers that keep the index up to date, so it is emptied instead.
///
/// Other replaced tables are dropped and created anew, which fires no trigger. To make emptied tables behave
/// the same, their triggers are suspended until `restore_triggers`, except for the statements that write to
/// an index.
class IndexedTables {
 public:
  IndexedTables(const Database& database, const VirtualTables& virtual_tables)
      : database_(database), virtual_(virtual_tables) {}

  /// Empties `tables`, and removes their old rows from the indexes that their triggers will fill again.
  /// `replaced` names every table that the import replaces, in upper case. Call this before any of those is
  /// dropped, since a trigger may read it.
  void empty_tables(std::span<const std::string> tables, const std::set<std::string>& replaced);

  /// The indexes that the triggers cannot bring up to date, and that were left unchanged. Each is mapped to
  /// the name of one emptied table that it indexes.
  const std::map<const VirtualTable*, std::string>& outdated() const { return outdated_; }

  void restore_triggers() const;

 private:
  void note_indexes_fed_through_others(const std::string& table, const std::set<std::string>& replaced);
  // These two recreate the suspended triggers in order to try them, so `SuspendedTriggers::write_only`
  // must be called afterwards.
  bool can_refill(const std::string& table, const VirtualTable& index,
                  const std::set<std::string>& replaced) const;
  bool can_clear(const VirtualTable& index, const std::set<std::string>& replaced) const;

  bool has_only_sources_in(const VirtualTable& index, const std::set<std::string>& replaced) const;
  void empty_table(const std::string& table, const std::set<std::string>& replaced);

  const Database& database_;
  const VirtualTables& virtual_;
  std::map<std::string, SuspendedTriggers> triggers_;  ///< By table name, in upper case.
  std::set<const VirtualTable*> to_clear_;
  std::map<const VirtualTable*, std::string> outdated_;
};

/// Runs a command such as "rebuild". A full-text table takes it as a value inserted into the column that has
/// the table's name.
void run_full_text_command(const Database& database, const VirtualTable& table, std::string_view command);

/// Removes every entry of a virtual table.
void clear_index(const Database& database, const VirtualTable& table);

}  // namespace sqlxml::sqlite
