#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/sqlite/internal/triggers.hpp"
#include "sources/sqlite/internal/virtual_tables.hpp"

namespace sqlxml::sqlite {

/// Empties the ordinary tables that an import replaces and that a full-text or R*Tree table indexes. To drop
/// such a table would lose the triggers that keep the index up to date.
///
/// Dropping a table fires no trigger, and neither does loading a new one. So that these tables behave alike,
/// their triggers are suspended until `restore_triggers`, except for the statements that write to an index.
class IndexedTables {
 public:
  IndexedTables(const Database& database, const VirtualTables& virtual_tables)
      : database_(database), virtual_(virtual_tables) {}

  /// Empties `tables`, and takes their old rows out of the indexes that their triggers will fill again.
  /// `replaced` has every table that the import replaces, in capitals. None of them may be dropped yet, since
  /// a trigger may read it.
  void empty_tables(std::span<const std::string> tables, const std::set<std::string>& replaced);

  /// The indexes that the triggers cannot renew, and so are left as they are. Each comes with the name of one
  /// emptied table that it indexes.
  const std::map<const VirtualTable*, std::string>& outdated() const { return outdated_; }

  void restore_triggers() const;

 private:
  void note_indexes_fed_through_others(const std::string& table, const std::set<std::string>& replaced);
  // These two try out parts of the suspended triggers, and leave the last such part in place.
  bool can_refill(const std::string& table, const VirtualTable& index,
                  const std::set<std::string>& replaced) const;
  bool can_clear(const VirtualTable& index, const std::set<std::string>& replaced) const;

  bool has_only_sources_in(const VirtualTable& index, const std::set<std::string>& replaced) const;
  void empty_table(const std::string& table, const std::set<std::string>& replaced);

  const Database& database_;
  const VirtualTables& virtual_;
  std::map<std::string, SuspendedTriggers> triggers_;  ///< By the names of tables, in capitals.
  std::set<const VirtualTable*> to_clear_;
  std::map<const VirtualTable*, std::string> outdated_;
};

/// A full-text table takes a command, such as "rebuild", as a value for the column of its own name.
void run_full_text_command(const Database& database, const VirtualTable& table, std::string_view command);

/// Removes every entry of a virtual table.
void clear_index(const Database& database, const VirtualTable& table);

}  // namespace sqlxml::sqlite
