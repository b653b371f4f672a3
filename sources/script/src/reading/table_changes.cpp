#include "sources/script/src/reading/table_changes.hpp"

#include <algorithm>
#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml::script {

ScriptTable& existing_table(Context context) {
  const Position position = context.in.position();
  const WrittenName name = context.in.qualified_name();
  ScriptTable* table = context.model.find_table(name);
  if (table == nullptr || table->is_ignored)
    throw Unreadable("the script has not created a table " + quote_name(name.local), position);
  return *table;
}

ScriptColumn& existing_column(Context context, ScriptTable& table) {
  const Position position = context.in.position();
  const std::string name = context.in.name();
  ScriptColumn* column = context.model.find_column(table, name);
  if (column == nullptr) throw Unreadable("the table has no column " + quote_name(name), position);
  return *column;
}

ScriptColumn& add_column(const Model& model, ScriptTable& table, ScriptColumn column) {
  if (ScriptColumn* same = model.find_column(table, column.name)) {
    same->is_not_null = same->is_not_null || column.is_not_null;
    if (column.default_value && column.default_value->kind != Literal::Kind::null)
      same->default_value = column.default_value;
    return *same;
  }
  column.slot = table.slot_count++;
  return table.columns.emplace_back(std::move(column));
}

void drop_column(Model& model, ScriptTable& table, const std::string& name) {
  const auto is_it = [&](const std::string& other) { return model.is_same_name(other, name); };
  with_descendants(table, [&](ScriptTable& each) {
    std::erase_if(each.columns, [&](const ScriptColumn& column) { return is_it(column.name); });
    std::erase_if(each.unique_keys,
                  [&](const auto& named) { return std::ranges::any_of(named.key.columns, is_it); });
    std::erase_if(each.foreign_keys,
                  [&](const auto& named) { return std::ranges::any_of(named.key.columns, is_it); });
  });
}

void rename_column(Model& model, ScriptTable& table, const std::string& old_name,
                   const std::string& new_name) {
  const auto rename = [&](std::vector<std::string>& names) {
    std::ranges::replace_if(
        names, [&](const std::string& name) { return model.is_same_name(name, old_name); }, new_name);
  };
  with_descendants(table, [&](ScriptTable& each) {
    if (ScriptColumn* column = model.find_column(each, old_name)) column->name = new_name;
    for (auto& named : each.unique_keys) rename(named.key.columns);
    for (auto& named : each.foreign_keys) rename(named.key.columns);
  });
  for (ScriptTable& other : model.tables()) {
    for (auto& named : other.foreign_keys) {
      if (model.find_table({named.key.parent.schema, named.key.parent.local}) == &table)
        rename(named.key.parent_columns);
    }
  }
}

void apply_primary_key(Model& model, ScriptTable& table, bool is_strict) {
  for (const auto& [name, key] : table.unique_keys) {
    if (!key.is_primary) continue;
    for (const std::string& column_name : key.columns) {
      ScriptColumn* column = model.find_column(table, column_name);
      if (column == nullptr) continue;
      const bool is_sqlite = model.dialect().id == SqlDialect::sqlite;
      const bool is_rowid = is_sqlite && key.columns.size() == 1 &&
                            equal_ignoring_case(column->declared.declaration, "INTEGER");
      column->is_not_null = column->is_not_null || !is_sqlite || is_strict || is_rowid;
      if (!is_rowid || column->is_identity) continue;
      column->is_identity = true;
      column->default_value = Literal{Literal::Kind::next_value, model.add_sequence({})};
    }
  }
}

void rename_table(Context context, ScriptTable& table, WrittenName name) {
  if (name.schema.empty()) name.schema = table.name.schema;
  const ScriptTable* taken = context.model.find_table(name);
  if (taken != nullptr && taken != &table) context.in.fail("the script has a table of the new name already");
  context.model.rename_table(table, context.model.qualify(name));
}

void link_tables(Context context, ScriptTable& parent, ScriptTable& child, bool is_partition) {
  bool is_cycle = false;
  with_descendants(child, [&](const ScriptTable& each) { is_cycle = is_cycle || &each == &parent; });
  if (is_cycle) context.in.fail("a table cannot inherit from itself");
  if (!has_item(parent.children, &child)) parent.children.push_back(&child);
  if (is_partition) child.partition_of = &parent;
}

}  // namespace sqlxml::script
