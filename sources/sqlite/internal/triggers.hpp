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
    std::string written_table;  ///< In capitals. Empty for a SELECT.
    bool may_skip_row;          ///< Whether it has a RAISE(IGNORE).
  };

  std::string name;
  std::string table;  ///< In capitals.
  std::string sql;
  Event event = Event::insertion;
  bool runs_after = false;  ///< After the row is written or deleted.
  std::string head{};       ///< From CREATE to BEGIN.
  std::vector<Step> steps{};

  /// `other` is in capitals.
  bool writes(const std::string& other) const;
  /// Whether it writes to `other` when a row is inserted.
  bool fills(const std::string& other) const { return event == Event::insertion && writes(other); }
};

/// In the order of their creation, which decides the order in which they fire.
std::vector<Trigger> read_triggers(const Database& database);

/// Takes the triggers of one table out of the database for a while, so that only chosen statements of theirs
/// run. The transaction's rollback puts them back if `restore` is never called.
class SuspendedTriggers {
 public:
  /// `triggers` are those of the whole database, and must outlive this object.
  SuspendedTriggers(const Database& database, const std::vector<Trigger>& triggers, const std::string& table);

  /// From now on, only the statements run that write to one of these tables, which are named in capitals. A
  /// RAISE(IGNORE) that guards them stays too.
  void write_only(const std::set<std::string>& tables) const;

  /// Whether the statements that write to `index` on an insertion or a deletion can run without the others:
  /// SQLite can run them, they mean the same alone, and they let every row through. Call `write_only`
  /// afterwards.
  bool can_write_alone(const std::string& index, Trigger::Event event) const;

  void restore() const;

 private:
  std::optional<TableUses> uses_in_writing(const std::string& table, Trigger::Event event) const;
  void drop_all() const;

  const Database& database_;
  std::string table_;  ///< In capitals.
  std::vector<const Trigger*> triggers_;
};

}  // namespace sqlxml::sqlite
