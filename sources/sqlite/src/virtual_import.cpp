#include "sources/sqlite/src/virtual_import.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/layout.hpp"
#include "sources/sqlite/src/catalog_reader.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/src/target.hpp"

namespace sqlxml::sqlite {

using Content = VirtualTable::Content;

VirtualImport::VirtualImport(const Database& database, DiagnosticHandler on_warning)
    : database_(database), on_warning_(std::move(on_warning)), virtual_(database) {}

bool VirtualImport::empty_in_place(const Table& table) {
  const std::string& name = table.name.local;
  if (virtual_.owner_of(name) != nullptr) return true;  // Its rows are passed over.
  replaced_.insert(to_upper(name));
  const VirtualTable* existing = virtual_.find(name);
  if (existing == nullptr && !is_indexed(name)) return false;
  if (!fits(table)) {
    warn_of(name,
            existing != nullptr
                ? "the document has other columns, so an ordinary table replaces the virtual one"
                : "the document has other columns, so the table is made anew, and no trigger updates the "
                  "virtual tables that index it");
    if (existing != nullptr) states_[existing].is_dropped = true;
    return false;
  }
  if (existing == nullptr) {
    empty_indexed_table(name);
  } else {
    states_[existing].is_replaced = true;
  }
  return true;
}

/// Whether the existing table has the same columns. A document may lack the rowid and other hidden columns.
bool VirtualImport::fits(const Table& table) const {
  const Table old = *find_table(database_, virtual_, table.name.local);
  const auto is_in_old = [&](const Column& column) { return find_column(old, column.name) != nullptr; };
  const auto is_given = [&](const DeclaredColumn& column) {
    return column.kind != DeclaredColumn::Kind::ordinary || find_column(table, column.name) != nullptr;
  };
  return std::ranges::all_of(table.columns, is_in_old) &&
         std::ranges::all_of(declared_columns(database_, table.name.local), is_given);
}

bool VirtualImport::is_indexed(const std::string& table) const {
  const std::string name = to_upper(table);
  const auto feeds_from_here = [&](const Trigger& trigger) {
    return trigger.table == name && virtual_.feeds_index(trigger);
  };
  const auto has_content_here = [&](const auto& entry) {
    return entry.second.content == Content::external &&
           tables_behind(database_, entry.second.content_table).contains(name);
  };
  return std::ranges::any_of(virtual_.triggers(), feeds_from_here) ||
         std::ranges::any_of(virtual_.all(), has_content_here);
}

/// The triggers that update an index stay, and so take the old rows out of it.
void VirtualImport::empty_indexed_table(const std::string& table) {
  for (const Trigger& trigger : virtual_.triggers()) {
    if (trigger.table == to_upper(table) && !virtual_.feeds_index(trigger))
      database_.execute("DROP TRIGGER " + main_table(trigger.name));
  }
  const std::set<std::string> on_delete = written_on_delete(database_, table);
  const std::set<std::string> on_insert = written_on_insert(database_, table);
  for (const auto& [name, index] : virtual_.all()) {
    if (index.content == Content::external) {
      // To delete an entry that the index lacks would corrupt it.
      if (on_delete.contains(name)) rebuild(index);
    } else if (index.is_index() && on_insert.contains(name) && !on_delete.contains(name)) {
      forget_rows_of(table, index);
    }
  }
  database_.execute("DELETE FROM " + main_table(table));
}

/// For an index that triggers add to, but never delete from.
void VirtualImport::forget_rows_of(const std::string& table, const VirtualTable& index) {
  const bool has_other_feeder = std::ranges::any_of(virtual_.triggers(), [&](const Trigger& trigger) {
    return !replaced_.contains(trigger.table) && trigger.mentioned.contains(to_upper(index.name));
  });
  if (!has_other_feeder) return clear(index);
  warn_of(index.name, "no trigger removes the entries for the old rows of " + quote_name(table));
}

void VirtualImport::clear(const VirtualTable& table) const {
  if (table.content == Content::own) return database_.execute("DELETE FROM " + main_table(table.name));
  // A contentless table refuses DELETE.
  database_.execute("DROP TABLE " + main_table(table.name));
  database_.execute(table.sql);
}

void VirtualImport::start() {
  for (const auto& entry : virtual_.all()) {
    const VirtualTable& table = entry.second;
    const bool has_own_rows = table.content == Content::own && table.module != VirtualTable::Module::computed;
    if (has_own_rows && states_[&table].is_replaced)
      with_position({.table = table.name}, [&] { clear(table); });
  }
}

std::optional<std::string> VirtualImport::destination_of(const std::string& table) {
  const bool is_first = loaded_.insert(to_upper(table)).second;
  if (const VirtualTable* owner = virtual_.owner_of(table); owner != nullptr && !states_[owner].is_dropped) {
    if (is_first)
      warn_of(table,
              "it is part of the virtual table " + quote_name(owner->name) + ", so its rows are passed over");
    return std::nullopt;
  }
  const VirtualTable* existing = virtual_.find(table);
  if (existing != nullptr && !states_[existing].is_dropped) return destination_in(*existing);
  if (is_first && !virtual_.triggers().empty()) note_feeder(table);
  return main_table(table);
}

void VirtualImport::note_feeder(const std::string& table) {
  for (const std::string& written : written_on_insert(database_, table)) {
    const VirtualTable* index = virtual_.find(written);
    if (index == nullptr || !index->is_index() || states_[index].is_dropped) continue;
    State& state = states_[index];
    if (state.fed_by.empty() && index->content == Content::own)
      state.earlier_rowids =
          make_temporary(fmt::format("SELECT {} FROM {}", key_of(*index), main_table(written)));
    state.fed_by.insert(to_upper(table));
  }
}

std::optional<std::string> VirtualImport::destination_in(const VirtualTable& table) {
  State& state = states_[&table];
  const bool is_first = !std::exchange(state.has_rows, true);
  if (table.module == VirtualTable::Module::computed && is_first)
    warn_of(table.name, "SQLite computes this virtual table, so its rows are passed over");
  if (table.module == VirtualTable::Module::computed || table.content == Content::external)
    return std::nullopt;
  const bool has_trigger = std::ranges::any_of(virtual_.triggers(), [&](const Trigger& trigger) {
    return trigger.mentioned.contains(to_upper(table.name));
  });
  if (!table.is_index() || (!has_trigger && table.content == Content::own)) return main_table(table.name);
  if (is_first) {
    std::vector<std::string> nulls;
    for (const std::string& column : column_names(described(table)))
      nulls.push_back("NULL AS " + enclose(column, '"'));
    state.staged_rows = make_temporary(fmt::format("SELECT {} LIMIT 0", fmt::join(nulls, ", ")));
  }
  return state.staged_rows;
}

std::string VirtualImport::make_temporary(const std::string& query) {
  std::string name = fmt::format("temp.sqlxml_{}", ++temporary_count_);
  database_.execute(fmt::format("CREATE TABLE {} AS {}", name, query));
  return name;
}

/// Throws if SQLite cannot open the table.
Table VirtualImport::described(const VirtualTable& table) const {
  Table found = *find_table(database_, virtual_, table.name);
  if (found.columns.empty()) throw Error(found.warnings.back().message, sqlstate::syntax_or_access_error);
  return found;
}

/// The first column of a full-text or R*Tree table is its rowid.
std::string VirtualImport::key_of(const VirtualTable& table) const {
  return enclose(described(table).columns.front().name, '"');
}

void VirtualImport::finish() {
  for (const auto& entry : virtual_.all()) {
    const State& state = states_[&entry.second];
    if (!state.staged_rows.empty())
      with_position({.table = entry.second.name}, [&] { merge_staged_rows(entry.second, state); });
  }
  for (const auto& entry : virtual_.all()) {
    const State& state = states_[&entry.second];
    if (entry.second.content == Content::external && !state.is_dropped)
      with_position({.table = entry.second.name}, [&] { update_external_index(entry.second, state); });
  }
}

void VirtualImport::merge_staged_rows(const VirtualTable& table, const State& state) const {
  const std::string key = key_of(table);
  const std::string name = main_table(table.name);
  const bool is_fed = !state.fed_by.empty();
  const bool lacks_rowids =
      Statement(database_, fmt::format("SELECT 1 FROM {} WHERE {} IS NULL", state.staged_rows, key)).step();
  if (is_fed && (lacks_rowids || table.content == Content::none))
    return warn_of(table.name, "triggers have filled it, so its rows in the document are passed over");
  if (lacks_rowids && table.content == Content::none)
    return warn_of(table.name,
                   "a contentless table needs rowids, so its rows in the document are passed over");
  if (is_fed)
    database_.execute(fmt::format("DELETE FROM {} WHERE {} NOT IN {}", name, key, state.earlier_rowids));
  if (state.is_replaced && table.content == Content::none) clear(table);
  const std::string columns = DefinitionWriter().names(column_names(described(table)));
  database_.execute(
      fmt::format("INSERT INTO {0} ({1}) SELECT {1} FROM {2}", name, columns, state.staged_rows));
}

void VirtualImport::update_external_index(const VirtualTable& table, const State& state) const {
  bool has_new_content = false;
  bool is_stale = false;
  for (const std::string& source : tables_behind(database_, table.content_table)) {
    has_new_content = has_new_content || loaded_.contains(source);
    is_stale = is_stale || replaced_.contains(source) ||
               (loaded_.contains(source) && !state.fed_by.contains(source));
  }
  if (is_stale) rebuild(table);
  if (state.has_rows && !has_new_content) {
    warn_of(table.name,
            fmt::format("its text is that of {}, which is not in the import, so its rows are passed over",
                        quote_name(table.content_table)));
  }
}

/// This fails if the content lacks a column, or if the tokenizer is the application's own.
void VirtualImport::rebuild(const VirtualTable& table) const {
  database_.execute("SAVEPOINT rebuild");
  try {
    database_.execute(fmt::format("INSERT INTO {} ({}) VALUES ('rebuild')", main_table(table.name),
                                  enclose(table.name, '"')));
  } catch (const Error& error) {
    if (!is_fault_of_statement(error)) throw;
    database_.execute("ROLLBACK TO rebuild");
    warn_of(table.name,
            "its index is out of date, since SQLite cannot rebuild it (" + error.diagnostic().message + ")");
  }
  database_.execute("RELEASE rebuild");
}

void VirtualImport::warn_of(const std::string& table, const std::string& message) const {
  warn(on_warning_, {message, std::string(sqlstate::warning), {.table = table}});
}

}  // namespace sqlxml::sqlite
