// Reads the triggers of an SQLite database, and splits each into its statements.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sources/sqlite/internal/database.hpp"
#include "sources/sqlite/internal/schema_links.hpp"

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

/// Drops the triggers of one table for a while, and can put reduced versions in their place that have only
/// some of their statements. If `restore` is never called, the transaction's rollback brings the originals
/// back.
class SuspendedTriggers {
 public:
  /// `triggers` are those of the whole database, and must outlive this object.
  SuspendedTriggers(const Database& database, const std::vector<Trigger>& triggers, const std::string& table);

  /// Recreates the triggers with only the statements that write to one of `tables`, which are named in upper
  /// case. A SELECT with a RAISE(IGNORE) that can stop those statements is kept too.
  void write_only(const std::set<std::string>& tables) const;

  /// Whether the statements that write to `index` on `event` can run without the triggers' other statements.
  /// SQLite must be able to prepare them, they must do the same when they run alone, and they must not keep a
  /// row out of the table. This recreates the triggers as it tries them, so call `write_only` afterwards.
  bool can_write_alone(const std::string& index, Trigger::Event event) const;

  void restore() const;

 private:
  std::optional<TableUses> uses_in_writing(const std::string& table, Trigger::Event event) const;
  void drop_all() const;

  const Database& database_;
  std::string table_;  ///< In upper case.
  std::vector<const Trigger*> triggers_;
};

}  // namespace sqlxml::sqlite
