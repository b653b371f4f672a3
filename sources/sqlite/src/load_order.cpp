#include "sources/sqlite/src/load_order.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <set>
#include <utility>

#include "base/src/ascii.hpp"
#include "sources/sqlite/src/row_insert.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

/// The ordinary tables that one statement of a trigger may read, other than the one that it writes.
std::set<std::string> tables_named_in(const Database& database, const Trigger& trigger,
                                      const Trigger::Step& step) {
  std::set<std::string> tables;
  for (const std::string& word : words_of(trigger.head + step.sql)) {
    if (word == trigger.table || word == step.written_table) continue;
    if (schema_has(database, word, "CREATE TABLE%") || schema_has(database, word, "CREATE VIEW%"))
      tables.merge(tables_behind(database, word));
  }
  return tables;
}

/// The tables on which it depends what an insert into `table` writes to an index. SQLite reports what all the
/// triggers read together, so their text tells which of that is read on the way to an index.
std::set<std::string> lookups_of(const Database& database, const VirtualTables& virtual_tables,
                                 const std::string& table) {
  std::set<std::string> on_the_way;
  for (const VirtualTable* index : virtual_tables.fed_by(table)) on_the_way.insert(to_upper(index->name));
  if (on_the_way.empty()) return {};
  const TableUses uses = uses_of_insert(database, table).value_or(TableUses{});
  const auto writes_on_the_way = [&](const Trigger::Step& step) {
    return on_the_way.contains(step.written_table);
  };
  std::set<std::string> lookups;
  for (std::size_t known = 0; std::exchange(known, on_the_way.size()) < on_the_way.size();) {
    for (const Trigger& trigger : virtual_tables.triggers()) {
      const bool can_fire =
          trigger.table == to_upper(table) || uses.written_by_triggers.contains(trigger.table);
      if (!can_fire || std::ranges::none_of(trigger.steps, writes_on_the_way)) continue;
      on_the_way.insert(trigger.table);
      for (const Trigger::Step& step : trigger.steps) {
        if (writes_on_the_way(step) || step.written_table.empty())
          lookups.merge(tables_named_in(database, trigger, step));
      }
    }
    std::erase_if(lookups, [&](const std::string& name) {
      return name == to_upper(table) || !uses.read.contains(name);
    });
    on_the_way.insert(lookups.begin(), lookups.end());
  }
  return lookups;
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
  return !lookups_of(database, virtual_tables, table).empty() || std::ranges::any_of(waiting, is_needed);
}

std::vector<std::string> in_order_of_lookups(const Database& database, const VirtualTables& virtual_tables,
                                             std::span<const std::string> tables) {
  std::vector<std::set<std::string>> lookups;
  for (const std::string& table : tables) lookups.push_back(lookups_of(database, virtual_tables, table));
  const auto looks_up = [&](std::size_t table, std::size_t other) {
    return lookups[table].contains(to_upper(tables[other]));
  };
  const auto must_follow = [&](std::size_t table, std::size_t other) {
    if (looks_up(table, other) != looks_up(other, table)) return looks_up(table, other);
    return other < table && reads_result_of(database, tables[table], tables[other]);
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
