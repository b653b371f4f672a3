// A table as a script has defined it so far.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_set>
#include <vector>

#include "mapping/internal/spool.hpp"
#include "sources/script/src/reading/expressions/syntax.hpp"
#include "sources/script/src/reading/values/declared_type.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::script {

using SharedExpression = std::shared_ptr<const Expression>;

struct Sequence {
  std::int64_t start = 1;
  std::int64_t increment = 1;
  std::int64_t next = 1;
  std::optional<std::int64_t> least{};
  std::optional<std::int64_t> greatest{};
  bool cycles = false;
  bool is_unknown = false;               ///< Whether it was set to a number that only a server could tell.
  std::optional<std::int64_t> latest{};  ///< The number that was last given out.
  std::uint64_t latest_row = 0;          ///< The Model's `row_serial` at that time.
  /// For an identity: whether `next` must first move past the values that the column has.
  bool is_behind_rows = false;
  /// Whether it goes back when the row with the last number is deleted, as a rowid of SQLite does.
  bool reuses_numbers = false;
  std::string written_name{};  ///< From an identity's SEQUENCE NAME.
};

struct ScriptColumn {
  std::string name;
  DeclaredType declared{};
  bool is_not_null = false;
  SharedExpression default_value{};
  std::string default_name{};  ///< In SQL Server a default is a constraint, with a name.
  /// The sequence that belongs to the column. It gives the default, unless `default_value` is set.
  std::shared_ptr<Sequence> sequence{};
  bool is_identity = false;  ///< PostgreSQL's SERIAL is not one, but only has a sequence.
  bool null_asks_for_default = false;
  bool has_default_of_type = false;  ///< Db2's DEFAULT without a value.
  bool is_generated = false;
  SharedExpression generation{};  ///< Unset if only the server knows it, as for a row's version.
  SharedExpression on_update{};   ///< MySQL's ON UPDATE CURRENT_TIMESTAMP.
  bool has_type = true;
  bool is_invisible = false;  ///< Whether an INSERT without a column list skips it.
  /// Its position in the stored rows. That never changes, even if other columns are added, dropped or moved.
  /// A row that was stored before the column was added is too short for it, and has a null.
  std::size_t slot = 0;
  bool lacks_values = false;  ///< Whether it is generated, and a row came without its value.
  bool has_oddities = false;  ///< Whether it may hold a value for which `is_mysql_oddity` is true.
};

/// What becomes of a new row that repeats a unique key.
enum class Resolution { fail, ignore, replace };

/// A unique key that is on expressions, on prefixes of columns, or on only some rows.
struct ComputedKey {
  std::vector<Expression> parts{};
  std::optional<Expression> condition{};
};

struct ScriptUniqueKey {
  std::string name;
  UniqueKey key;  ///< Has no columns unless it is on whole columns and on all rows.
  Resolution resolution = Resolution::fail;  ///< From SQLite's ON CONFLICT in the table's definition.
  bool is_deferred = false;
  bool is_index = false;           ///< Whether CREATE INDEX made it, and not a constraint.
  bool has_autoincrement = false;  ///< SQLite allows that word in the list of columns.
  bool is_descending =
      false;  ///< Whether the column's own PRIMARY KEY says DESC, which in SQLite makes it no rowid.
  std::shared_ptr<const ComputedKey>
      computed{};  ///< Set if `key` has no columns, and we could read what it is on.
};

/// An index that is not unique. It matters only because it takes a name.
struct PlainIndex {
  std::string name;
  std::vector<std::string> columns;  ///< Every name in its definition, which may be more than its columns.
};

enum class ReferentialAction { none, cascade, set_null, set_default };

struct ScriptForeignKey {
  std::string name;
  ForeignKey key;  ///< Its parent need not exist until the script ends.
  ReferentialAction on_delete = ReferentialAction::none;
  ReferentialAction on_update = ReferentialAction::none;
  bool is_deferred = false;
  bool is_enforced = true;
};

struct ScriptCheck {
  std::string name;
  SharedExpression condition;
};

/// A trigger, or one of PostgreSQL's rules, that may change rows.
struct Trigger {
  std::string name;
  std::string events;  ///< Any of INSERT, UPDATE and DELETE, separated by spaces.
  bool is_enabled = true;
};

/// Numbers a table's rows in the order of their insertion.
using RowId = std::int64_t;

/// Where the rows of a table are. Only the RowStore moves them.
struct TableRows {
  /// Finds rows by a hash of some of their values.
  struct Index {
    std::vector<std::size_t> slots;
    std::int64_t id = 0;  ///< In the staging database. It is 0 until the index has been built there.
    int uses = 0;
    std::optional<std::unordered_set<std::int64_t>> hashes{};  ///< Stands in while the table is in the spool.
  };

  /// Finds rows by a hash of a computed key. It is in memory, and may have entries that are out of date.
  struct ComputedIndex {
    std::shared_ptr<const ComputedKey> key;
    std::set<std::pair<std::size_t, RowId>> entries{};
    RowId end = 0;  ///< It has yet to look at the rows from here on, and at those in `written`.
    std::vector<RowId> written{};
  };

  Spool::Id spool = 0;
  bool is_staged = false;
  bool may_have_moved =
      false;      ///< Whether the server may store them in another order than that of insertion.
  RowId end = 0;  ///< The id for the next row.
  std::int64_t count = 0;
  std::vector<Index> indexes{};
  std::vector<ComputedIndex> computed_indexes{};
  std::int64_t savepoint = 0;  ///< The latest one that knows this table's `end`.
};

struct ScriptTable {
  QualifiedName name;
  std::int64_t id = 0;     ///< What OBJECT_ID gives. No two tables share one.
  std::string database{};  ///< The one that was in use when it was created.
  std::vector<ScriptColumn> columns{};
  std::size_t slot_count = 0;
  std::vector<ScriptUniqueKey> unique_keys{};
  std::vector<ScriptForeignKey> foreign_keys{};
  std::vector<ScriptCheck> checks{};
  std::vector<PlainIndex> plain_indexes{};
  std::vector<Trigger> triggers{};
  std::optional<Collation> collation{};  ///< MySQL's default for its columns.
  std::vector<ScriptTable*> children{};
  ScriptTable* partition_of = nullptr;
  TableRows rows{};
  /// Whether statements about it are ignored. That is so for a system table, and for one whose definition was
  /// skipped.
  bool is_ignored = false;
  bool is_temporary = false;           ///< Whether it serves the script but is not exported.
  std::size_t call_depth = 0;          ///< How many calls of T-SQL were open when it was created.
  bool ends_with_transaction = false;  ///< From ON COMMIT DROP.
  /// Whether statements that change its rows are passed over, since those rows are not exported.
  bool has_unknown_rows = false;
  bool is_transactional = true;  ///< MyISAM's tables, for one, have no ROLLBACK and no foreign keys.
  /// PostgreSQL enforces a foreign key by triggers on both its tables, which DISABLE TRIGGER ALL turns off.
  bool fires_key_triggers = true;
};

/// The value that a stored row has for a column.
inline Value value_in(std::span<const Value> row, const ScriptColumn& column) {
  return column.slot < row.size() ? row[column.slot] : Null{};
}

/// Returns null if the table has no identity column.
inline const ScriptColumn* identity_of(const ScriptTable& table) {
  const auto found = std::ranges::find_if(table.columns, &ScriptColumn::is_identity);
  return found == table.columns.end() ? nullptr : &*found;
}

/// Runs `change` on a table and on all that inherit from it.
template <class Table, class Change>
void with_descendants(Table& table, const Change& change) {
  change(table);
  for (ScriptTable* child : table.children) with_descendants<Table>(*child, change);
}

}  // namespace sqlxml::script
