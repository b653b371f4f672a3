#pragma once

#include "sources/script/src/reading/statements.hpp"

// The changes that CREATE TABLE and ALTER TABLE make to the model's tables, whatever the dialect's syntax.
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

/// Adds a column. If the table already has one of that name, as it may by inheritance, the two are merged.
ScriptColumn& add_column(const Model& model, ScriptTable& table, ScriptColumn column);
/// Drops a column, and the table's keys that include it.
void drop_column(Model& model, ScriptTable& table, const std::string& name);
/// Renames a column, in the table and in every key.
void rename_column(Model& model, ScriptTable& table, const std::string& old_name,
                   const std::string& new_name);

/// Makes the columns of the primary key NOT NULL. SQLite does that only for an INTEGER PRIMARY KEY, which
/// also becomes an identity, or if `is_strict` says that the table is STRICT or WITHOUT ROWID.
void apply_primary_key(Model& model, ScriptTable& table, bool is_strict = false);

/// If the new name has no schema, the table stays in its current one.
void rename_table(Context context, ScriptTable& table, WrittenName name);
/// Makes `child` inherit from `parent`, or makes it a partition of `parent`.
void link_tables(Context context, ScriptTable& parent, ScriptTable& child, bool is_partition);

}  // namespace sqlxml::script
