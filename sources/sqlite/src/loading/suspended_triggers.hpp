// Lets an import run only some statements of a table's triggers.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/triggers.hpp"

namespace sqlxml::sqlite {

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
