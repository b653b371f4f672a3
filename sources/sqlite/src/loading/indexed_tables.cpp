#include "sources/sqlite/src/loading/indexed_tables.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "sources/sqlite/src/loading/load_order.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"
#include "sources/sqlite/src/triggers.hpp"

namespace sqlxml::sqlite {
namespace {

/// The columns of its own table that a trigger may copy to an index. To be safe, every word in those
/// statements is taken for a column.
std::set<TableColumn> columns_indexed_by(const Trigger& trigger, const std::string& index) {
  std::set<TableColumn> columns;
  for (const Trigger::Step& step : trigger.steps) {
    if (step.written_table != index) continue;
    for (const std::string& word : words_of(trigger.head + step.sql)) columns.insert({trigger.table, word});
  }
  return columns;
}

/// Whether a trigger may change the entries that `table` has in `index`, as a trigger that adds a tag to a
/// post's entry does. Such a trigger updates the index, or builds an entry from the index or from `table`.
/// The names are in upper case.
bool may_revise_entries(const Database& database, const Trigger& trigger, const std::string& index,
                        const std::string& table) {
  return std::ranges::any_of(trigger.steps, [&](const Trigger::Step& step) {
    if (step.written_table != index) return false;
    const std::vector<SqlToken> tokens = sql_tokens(step.sql);
    const auto names_index = [&](const SqlToken& token) { return equal_ignoring_case(token.text, index); };
    if (tokens.front().is_word("UPDATE") || std::ranges::count_if(tokens, names_index) > 1) return true;
    return tables_queried_in(database, step.sql).contains(table);
  });
}

/// Whether this is an update or delete trigger that only maintains the entries that its own table's insert
/// trigger adds to `index`.
bool follows_own_entries(const Trigger& trigger, const std::string& index,
                         std::span<const Trigger> triggers) {
  return trigger.event != Trigger::Event::insertion &&
         std::ranges::any_of(triggers, [&](const Trigger& other) {
           return other.table == trigger.table && other.fills(index);
         });
}

}  // namespace

void IndexedTables::empty_tables(std::span<const std::string> tables, const std::set<std::string>& replaced) {
  // A delete trigger may look up the same tables as the insert trigger, so a table is emptied before those
  // that it reads.
  std::vector<std::string> order = in_order_of_lookups(database_, virtual_, tables);
  std::ranges::reverse(order);
  for (const std::string& table : order) note_indexes_fed_through_others(table, replaced);
  for (const std::string& table : order)
    triggers_.try_emplace(to_upper(table), database_, virtual_.triggers(), table);
  for (const auto& entry : virtual_.all()) {
    if (can_clear(entry.second, replaced)) to_clear_.insert(&entry.second);
  }
  for (const std::string& table : order)
    with_position({.table = table}, [&] { empty_table(table, replaced); });
  for (const VirtualTable* index : to_clear_)
    with_position({.table = index->name}, [&] { clear_index(database_, *index); });
}

/// Marks an index as outdated if it also depends on the triggers of another table that is not replaced. There
/// are two cases. This table's triggers may reach the index through the other table or view, and those
/// statements will not run. Or the other table's triggers have changed this table's entries, and this table's
/// triggers do not look it up to repeat those changes.
void IndexedTables::note_indexes_fed_through_others(const std::string& table,
                                                    const std::set<std::string>& replaced) {
  const TableUses uses = uses_of_insert(database_, table).value_or(TableUses{});
  for (const VirtualTable* index : virtual_.fed_by(table)) {
    const std::string name = to_upper(index->name);
    const auto is_missed = [&](const Trigger& trigger) {
      if (replaced.contains(trigger.table)) return false;
      if (can_notice(columns_indexed_by(trigger, name), uses.changed_columns)) return true;
      return !uses.read.contains(trigger.table) && !follows_own_entries(trigger, name, virtual_.triggers()) &&
             may_revise_entries(database_, trigger, name, to_upper(table));
    };
    if (std::ranges::any_of(virtual_.triggers(), is_missed)) outdated_.emplace(index, table);
  }
}

/// Whether the table's insert triggers fill the index, and can do so during the import.
bool IndexedTables::can_refill(const std::string& table, const VirtualTable& index,
                               const std::set<std::string>& replaced) const {
  // If some of an index's external content is not replaced, the index is rebuilt instead.
  if (index.content == VirtualTable::Content::external && !has_only_sources_in(index, replaced)) return false;
  return triggers_.at(to_upper(table)).can_write_alone(to_upper(index.name), Trigger::Event::insertion);
}

/// Whether the whole index can be cleared, because the import brings back everything that it should hold.
/// Clearing is safer than running the delete triggers, since deleting an entry that the index lacks would
/// corrupt it.
bool IndexedTables::can_clear(const VirtualTable& index, const std::set<std::string>& replaced) const {
  const std::string name = to_upper(index.name);
  std::set<std::string> feeders;
  for (const Trigger& trigger : virtual_.triggers()) {
    if (trigger.fills(name) && triggers_.contains(trigger.table)) feeders.insert(trigger.table);
  }
  if (!index.is_index() || feeders.empty()) return false;
  // An index with its own content may have the only copy of rows that the application added.
  if (index.content == VirtualTable::Content::own) return replaced.contains(name);
  const auto refills = [&](const std::string& table) { return can_refill(table, index, replaced); };
  return has_only_sources_in(index, replaced) && std::ranges::all_of(feeders, refills);
}

/// Whether all the tables that give an index its content, or write to it, are replaced.
bool IndexedTables::has_only_sources_in(const VirtualTable& index,
                                        const std::set<std::string>& replaced) const {
  std::set<std::string> sources;
  if (index.content == VirtualTable::Content::external)
    sources = tables_behind(database_, index.content_table);
  for (const Trigger& trigger : virtual_.triggers()) {
    if (trigger.writes(to_upper(index.name))) sources.insert(trigger.table);
  }
  return std::ranges::includes(replaced, sources);
}

void IndexedTables::empty_table(const std::string& table, const std::set<std::string>& replaced) {
  const SuspendedTriggers& triggers = triggers_.at(to_upper(table));
  std::set<std::string> refilled;
  std::set<std::string> deleted_by_trigger;
  for (const VirtualTable* index : virtual_.written_by_triggers_of(table)) {
    const std::string name = to_upper(index->name);
    const bool is_refilled = can_refill(table, *index, replaced);
    if (is_refilled && to_clear_.contains(index)) {
      refilled.insert(name);
    } else if (is_refilled && triggers.can_write_alone(name, Trigger::Event::deletion)) {
      refilled.insert(name);
      deleted_by_trigger.insert(name);
    } else {
      outdated_.emplace(index, table);
    }
  }
  triggers.write_only(deleted_by_trigger);
  database_.execute("DELETE FROM " + main_table(table));
  triggers.write_only(refilled);
}

void IndexedTables::restore_triggers() const {
  for (const auto& entry : triggers_) entry.second.restore();
}

void run_full_text_command(const Database& database, const VirtualTable& table, std::string_view command) {
  database.execute(fmt::format("INSERT INTO {} ({}) VALUES ('{}')", main_table(table.name),
                               enclose(table.name, '"'), command));
}

void clear_index(const Database& database, const VirtualTable& table) {
  if (table.content == VirtualTable::Content::own) {
    database.execute("DELETE FROM " + main_table(table.name));
    return;
  }
  // Without content of its own, a table either refuses DELETE or removes only the entries whose content still
  // exists.
  if (table.module == VirtualTable::Module::fts5) {
    run_full_text_command(database, table, "delete-all");
  } else {
    database.execute("DROP TABLE " + main_table(table.name));
    database.execute(table.sql);
  }
}

}  // namespace sqlxml::sqlite
