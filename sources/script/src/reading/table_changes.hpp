#pragma once

#include "sources/script/src/reading/statements.hpp"

// What CREATE TABLE and ALTER TABLE do to tables, however a dialect spells it.
namespace sqlxml::script {

/// Each reads a name, and throws Unreadable if the script has created nothing of that name.
ScriptTable& existing_table(Context context);
ScriptColumn& existing_column(Context context, ScriptTable& table);

/// Runs `change` on a table and on all that inherit from it.
template <class Change>
void with_descendants(ScriptTable& table, const Change& change) {
  change(table);
  for (ScriptTable* child : table.children) with_descendants(*child, change);
}

/// A column that is there already, as an inherited one may be, merges with it.
ScriptColumn& add_column(const Model& model, ScriptTable& table, ScriptColumn column);
/// Also drops the table's keys that have the column.
void drop_column(Model& model, ScriptTable& table, const std::string& name);
/// Also renames it in every key.
void rename_column(Model& model, ScriptTable& table, const std::string& old_name,
                   const std::string& new_name);

/// A primary key has no nulls; in SQLite, only if it is the rowid or the table says so.
void apply_primary_key(Model& model, ScriptTable& table, bool is_strict = false);

/// A name without a schema leaves the table in its own.
void rename_table(Context context, ScriptTable& table, WrittenName name);
/// Makes `child` inherit from `parent`, or a partition of it.
void link_tables(Context context, ScriptTable& parent, ScriptTable& child, bool is_partition);

}  // namespace sqlxml::script
