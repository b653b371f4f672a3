#include "sources/sqlite/src/loading/load_order.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <set>

#include "base/internal/ascii.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

/// The tables that a trigger queries in order to write to one of `targets`: in the statements that write to
/// them, in its SELECT statements, and in its WHEN clause.
std::set<std::string> tables_queried_for(const Database& database, const Trigger& trigger,
                                         const std::set<std::string>& targets) {
  std::set<std::string> tables = tables_queried_in(database, trigger.head);
  for (const Trigger::Step& step : trigger.steps) {
    if (!step.written_table.empty() && !targets.contains(step.written_table)) continue;
    std::set<std::string> queried = tables_queried_in(database, step.sql);
    queried.erase(step.written_table);
    tables.merge(queried);
  }
  return tables;
}

/// The other tables that an insert into `table` reads in order to fill an index. SQLite only reports what all
/// the triggers read together, so their text is searched to find which reads are for an index.
std::set<std::string> lookups_of(const Database& database, const VirtualTables& virtual_tables,
                                 const std::string& table) {
  // The tables where a write can affect an index. It starts as the indexes, and grows until nothing is added.
  std::set<std::string> relevant;
  for (const VirtualTable* index : virtual_tables.fed_by(table)) relevant.insert(to_upper(index->name));
  if (relevant.empty()) return {};
  const std::string name = to_upper(table);
  const TableUses uses = uses_of_insert(database, table).value_or(TableUses{});
  std::set<std::string> lookups;
  std::size_t size_before = 0;
  while (size_before < relevant.size()) {
    size_before = relevant.size();
    for (const Trigger& trigger : virtual_tables.triggers()) {
      if (trigger.table != name && !uses.written_by_triggers.contains(trigger.table)) continue;
      if (std::ranges::none_of(relevant, [&](const std::string& other) { return trigger.writes(other); }))
        continue;
      relevant.insert(trigger.table);
      for (const std::string& queried : tables_queried_for(database, trigger, relevant)) {
        if (queried != name && queried != trigger.table && uses.read.contains(queried))
          lookups.insert(queried);
      }
    }
    relevant.insert(lookups.begin(), lookups.end());
  }
  return lookups;
}

/// Whether an insert trigger of `table` adds new entries to `index`, rather than rewriting entries that it
/// reads from the index.
bool adds_new_entries(const VirtualTables& virtual_tables, const std::string& table,
                      const std::string& index) {
  const auto is_addition = [&](const Trigger::Step& step) {
    if (step.written_table != index) return false;
    const std::vector<SqlToken> tokens = sql_tokens(step.sql);
    const auto queries_index = [&](const SqlToken& first, const SqlToken& second) {
      return (first.is_word("FROM") || first.is_word("JOIN")) && equal_ignoring_case(second.text, index);
    };
    return !tokens.front().is_word("UPDATE") &&
           std::ranges::adjacent_find(tokens, queries_index) == tokens.end();
  };
  return std::ranges::any_of(virtual_tables.triggers(), [&](const Trigger& trigger) {
    return trigger.event == Trigger::Event::insertion && trigger.table == to_upper(table) &&
           std::ranges::any_of(trigger.steps, is_addition);
  });
}

/// The indexes in which an insert into `table` only changes existing entries.
std::set<std::string> indexes_revised_by(const Database& database, const VirtualTables& virtual_tables,
                                         const std::string& table) {
  const TableUses uses = uses_of_insert(database, table).value_or(TableUses{});
  std::set<std::string> indexes;
  for (const std::string& written : uses.written_by_triggers) {
    if (virtual_tables.find(written) != nullptr && uses.read.contains(written) &&
        !adds_new_entries(virtual_tables, table, written))
      indexes.insert(written);
  }
  return indexes;
}

/// Whether an insert into `table` updates entries of an index that another table's triggers add.
bool updates_entries_of_others(const Database& database, const VirtualTables& virtual_tables,
                               const std::string& table) {
  if (virtual_tables.triggers().empty()) return false;
  const TableUses uses = uses_of_insert(database, table).value_or(TableUses{});
  const std::set<std::string> revised = indexes_revised_by(database, virtual_tables, table);
  return std::ranges::any_of(uses.changed_columns, [&](const TableColumn& column) {
    const auto adds_entries = [&](const Trigger& trigger) {
      return trigger.table != to_upper(table) && trigger.fills(column.table);
    };
    return (!column.name.empty() || revised.contains(column.table)) &&
           virtual_tables.find(column.table) != nullptr &&
           std::ranges::any_of(virtual_tables.triggers(), adds_entries);
  });
}

/// Whether the insert triggers of `reader` read `writer`, or a table that its insert triggers write to.
bool reads_result_of(const Database& database, const std::string& reader, const std::string& writer) {
  std::set<std::string> written = uses_of_insert(database, writer).value_or(TableUses{}).written_by_triggers;
  written.insert(to_upper(writer));
  written.erase(to_upper(reader));
  const TableUses uses = uses_of_insert(database, reader).value_or(TableUses{});
  return std::ranges::any_of(uses.read, [&](const std::string& table) { return written.contains(table); });
}

}  // namespace

bool must_wait(const Database& database, const VirtualTables& virtual_tables, const std::string& table,
               std::span<const std::string> waiting) {
  const auto is_needed = [&](const std::string& earlier) {
    return reads_result_of(database, table, earlier);
  };
  return !lookups_of(database, virtual_tables, table).empty() ||
         updates_entries_of_others(database, virtual_tables, table) ||
         std::ranges::any_of(waiting, is_needed);
}

std::vector<std::string> in_order_of_lookups(const Database& database, const VirtualTables& virtual_tables,
                                             std::span<const std::string> tables) {
  std::vector<std::set<std::string>> lookups;
  for (const std::string& table : tables) lookups.push_back(lookups_of(database, virtual_tables, table));
  const auto revises_entries_of = [&](std::size_t reviser, std::size_t adder) {
    return std::ranges::any_of(
        indexes_revised_by(database, virtual_tables, tables[reviser]),
        [&](const std::string& index) { return adds_new_entries(virtual_tables, tables[adder], index); });
  };
  const auto must_follow = [&](std::size_t first, std::size_t second) {
    const bool looks_up = lookups[first].contains(to_upper(tables[second]));
    const bool is_looked_up = lookups[second].contains(to_upper(tables[first]));
    if (looks_up != is_looked_up) return looks_up;
    const bool revises = revises_entries_of(first, second);
    if (!looks_up && revises != revises_entries_of(second, first)) return revises;
    if (!reads_result_of(database, tables[first], tables[second])) return false;
    return second < first || !reads_result_of(database, tables[second], tables[first]);
  };

  std::vector<std::string> order;
  std::set<std::size_t> seen;
  const std::function<void(std::size_t)> place = [&](std::size_t table) {
    seen.insert(table);
    for (std::size_t other = 0; other < tables.size(); ++other) {
      if (!seen.contains(other) && must_follow(table, other)) place(other);
    }
    order.push_back(tables[table]);
  };
  for (std::size_t table = 0; table < tables.size(); ++table) {
    if (!seen.contains(table)) place(table);
  }
  return order;
}

}  // namespace sqlxml::sqlite
