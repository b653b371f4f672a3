#pragma once

#include <set>
#include <string>
#include <vector>

#include "sources/sqlite/src/database.hpp"

namespace sqlxml::sqlite {

/// A trigger's definition, split into its statements.
struct Trigger {
  struct Step {
    std::string sql;            ///< With its semicolon.
    std::string written_table;  ///< In capitals. Empty for a SELECT.
  };

  std::string name;
  std::string table;  ///< In capitals.
  std::string sql;
  std::string head{};  ///< From CREATE to BEGIN.
  std::vector<Step> steps{};

  /// `other` is in capitals.
  bool writes(const std::string& other) const;

  /// Whether the statements that write to `other` may depend on what the rest write, or the rest on them.
  bool entangles(const std::string& other) const;

  /// Whether a statement that writes to `other` has a query in it.
  bool looks_up_for(const std::string& other) const;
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

  /// Whether the statements that write to a table mean the same without the others.
  bool can_write_only(const std::string& table) const;

  void restore() const;

 private:
  void drop_all() const;

  const Database& database_;
  std::vector<const Trigger*> triggers_;
};

}  // namespace sqlxml::sqlite
