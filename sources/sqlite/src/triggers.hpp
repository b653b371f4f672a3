// Reads the triggers of an SQLite database, and splits each into its statements.
#pragma once

#include <string>
#include <vector>

#include "sources/sqlite/src/database.hpp"

namespace sqlxml::sqlite {

/// A trigger's definition, split into its statements.
struct Trigger {
  enum class Event { insertion, deletion, update };

  struct Step {
    std::string sql;            ///< With its semicolon.
    std::string written_table;  ///< In upper case. Empty for a SELECT.
    bool may_skip_row;          ///< Whether it has a RAISE(IGNORE).
  };

  std::string name;
  std::string table;  ///< In upper case.
  std::string sql;
  Event event = Event::insertion;
  bool runs_after = false;  ///< Whether it is an AFTER trigger.
  std::string head{};       ///< From CREATE to BEGIN.
  std::vector<Step> steps{};

  /// Whether one of its statements writes to the table `other`, which is named in upper case.
  bool writes(const std::string& other) const;
  /// Whether it writes to `other` when a row is inserted.
  bool fills(const std::string& other) const { return event == Event::insertion && writes(other); }
};

/// Returns the triggers in the order of their creation. SQLite fires them in the reverse order.
std::vector<Trigger> read_triggers(const Database& database);

}  // namespace sqlxml::sqlite
