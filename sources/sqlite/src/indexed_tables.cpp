#include "sources/sqlite/src/indexed_tables.hpp"

#include <algorithm>
#include <functional>

#include <fmt/core.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "sources/sqlite/src/schema_links.hpp"

namespace sqlxml::sqlite {

void IndexedTables::empty_tables(std::span<const std::string> tables, const std::set<std::string>& replaced) {
  // A delete trigger may look up what its insert trigger did, so the tables that it reads are emptied after
  // it.
  std::vector<std::string> order = in_order_of_lookups(database_, tables);
  std::ranges::reverse(order);
  for (const std::string& table : order) triggers_.try_emplace(table, database_, virtual_.triggers(), table);
  for (const std::string& table : order)
    with_position({.table = table}, [&] { empty_table(table, replaced); });
  for (const VirtualTable* index : to_clear_)
    with_position({.table = index->name}, [&] { clear_index(database_, *index); });
}

/// The indexes that the table's insert triggers fill, and that SQLite can fill without the application.
std::set<std::string> IndexedTables::refilled_indexes(const std::string& table,
                                                      const std::set<std::string>& replaced) const {
  std::set<std::string> refilled;
  for (const VirtualTable* index : virtual_.written_by_triggers_of(table)) {
    const std::string name = to_upper(index->name);
    // With external content that stays in part, the index is rebuilt instead.
    if (index->content == VirtualTable::Content::external && !has_only_sources_in(*index, replaced)) continue;
    if (!triggers_.at(table).can_write_only(name)) continue;
    triggers_.at(table).write_only({name});
    const std::optional<TableUses> uses = uses_of_insert(database_, table);
    if (uses && uses->written_by_triggers.contains(name)) refilled.insert(name);
  }
  return refilled;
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
  const SuspendedTriggers& triggers = triggers_.at(table);
  std::set<std::string> refilled = refilled_indexes(table, replaced);
  std::set<std::string> deleted_by_trigger;
  for (const VirtualTable* index : virtual_.written_by_triggers_of(table)) {
    const std::string name = to_upper(index->name);
    triggers.write_only({name});
    const std::optional<TableUses> uses = uses_of_delete(database_, table);
    const bool is_refilled = refilled.contains(name);
    const bool can_delete = is_refilled && uses && uses->written_by_triggers.contains(name);
    // An index with its own content may have the only copy of rows that the application added.
    const bool may_clear = index->content == VirtualTable::Content::own
                               ? replaced.contains(name)
                               : has_only_sources_in(*index, replaced);
    // To clear is safer than to delete, since deleting an entry that the index lacks would corrupt it.
    if (is_refilled && may_clear) {
      to_clear_.insert(index);
    } else if (can_delete) {
      deleted_by_trigger.insert(name);
    } else {
      refilled.erase(name);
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
  if (table.content == VirtualTable::Content::own)
    return database.execute("DELETE FROM " + main_table(table.name));
  // Without its own content, a table refuses DELETE or removes only the entries of the rows that are left.
  if (table.module == VirtualTable::Module::fts5) return run_full_text_command(database, table, "delete-all");
  database.execute("DROP TABLE " + main_table(table.name));
  database.execute(table.sql);
}

std::vector<std::string> in_order_of_lookups(const Database& database, std::span<const std::string> tables) {
  std::map<std::string, std::string> unplaced;
  for (const std::string& table : tables) unplaced.emplace(to_upper(table), table);
  std::vector<std::string> order;
  const std::function<void(const std::string&)> place = [&](const std::string& name) {
    const auto entry = unplaced.extract(to_upper(name));
    if (entry.empty()) return;
    const TableUses uses = uses_of_insert(database, entry.mapped()).value_or(TableUses{});
    std::ranges::for_each(uses.read, place);
    order.push_back(entry.mapped());
  };
  std::ranges::for_each(tables, place);
  return order;
}

}  // namespace sqlxml::sqlite
