#include "sources/sqlite/src/loading/virtual_import.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/target.hpp"
#include "sources/sqlite/src/loading/existing_tables.hpp"
#include "sources/sqlite/src/loading/load_order.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {

using Content = VirtualTable::Content;

namespace {

/// The words of an index's definition in upper case, without the names of its UNINDEXED columns.
std::set<std::string> indexed_words(const VirtualTable& index) {
  std::set<std::string> words = words_of(index.sql);
  const std::vector<SqlToken> tokens = sql_tokens(index.sql);
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i].is_word("UNINDEXED")) words.erase(to_upper(tokens[i - 1].text));
  }
  return words;
}

}  // namespace

VirtualImport::VirtualImport(const Database& database, DiagnosticHandler on_warning)
    : database_(database), on_warning_(std::move(on_warning)), virtual_(database) {}

std::set<std::string> VirtualImport::empty_in_place(std::span<const Table> tables) {
  std::set<std::string> kept;
  std::vector<std::string> indexed;
  for (const Table& table : tables) {
    const std::string& name = table.name.local;
    const VirtualTable* existing = virtual_.find(name);
    replaced_.insert(to_upper(name));
    if (virtual_.owner_of(name) != nullptr) {
      kept.insert(to_upper(name));  // A shadow table, whose rows are skipped.
    } else if (existing != nullptr && fits(table)) {
      kept.insert(to_upper(name));
      states_[existing].is_replaced = true;
    } else if (existing != nullptr) {
      warn_of(name, "the document has other columns, so an ordinary table replaces the virtual one");
      states_[existing].is_dropped = true;
    } else if (is_indexed(name) && fits(table)) {
      kept.insert(to_upper(name));
      indexed.push_back(name);
    } else if (is_indexed(name)) {
      warn_of(name,
              "the document has other columns, so the table is made anew, and no trigger updates the virtual "
              "tables that index it");
    }
  }
  emptied_.empty_tables(indexed, replaced_);
  for (const auto& entry : virtual_.all()) {
    const VirtualTable& table = entry.second;
    const bool has_own_rows = table.content == Content::own && table.module != VirtualTable::Module::computed;
    if (has_own_rows && states_[&table].is_replaced)
      with_position({.table = table.name}, [&] { clear_index(database_, table); });
  }
  // These tables count as feeding their indexes even if the document has no rows for them, since emptying
  // them has updated the indexes.
  for (const std::string& table : indexed) note_feeder(table);
  return kept;
}

/// Whether the existing table has the same columns as the document's. The document may lack the rowid, and
/// hidden or generated columns.
bool VirtualImport::fits(const Table& table) const {
  const Table old = *find_table(database_, virtual_, table.name.local);
  if (old.columns.empty()) return true;  // SQLite cannot open it, and will say why when it is emptied.
  const auto is_in_old = [&](const Column& column) { return find_column(old, column.name) != nullptr; };
  const auto is_given = [&](const DeclaredColumn& column) {
    return column.kind != DeclaredColumn::Kind::ordinary || find_column(table, column.name) != nullptr;
  };
  return std::ranges::all_of(table.columns, is_in_old) &&
         std::ranges::all_of(declared_columns(database_, table.name.local), is_given);
}

bool VirtualImport::is_indexed(const std::string& table) const {
  const auto has_content_here = [&](const auto& entry) {
    return entry.second.content == Content::external &&
           tables_behind(database_, entry.second.content_table).contains(to_upper(table));
  };
  return !virtual_.written_by_triggers_of(table).empty() || !virtual_.fed_by(table).empty() ||
         std::ranges::any_of(virtual_.all(), has_content_here);
}

std::optional<InsertTarget> VirtualImport::target_for(const Table& table) {
  const std::string& name = table.name.local;
  const bool is_first = loaded_.insert(to_upper(name)).second;
  if (const VirtualTable* owner = virtual_.owner_of(name); owner != nullptr && !states_[owner].is_dropped) {
    if (is_first)
      warn_of(name,
              "it is part of the virtual table " + quote_name(owner->name) + ", so its rows are passed over");
    return std::nullopt;
  }
  const VirtualTable* existing = virtual_.find(name);
  if (existing != nullptr && !states_[existing].is_dropped) return target_in(*existing, table);
  if (is_first) {
    // If the table has no place for the document's rowids, the document's entries for an index point to the
    // wrong rows.
    const std::string rowid(rowid_names.front());
    if (find_column(table, rowid) != nullptr && !stored_columns(database_, name).contains(rowid))
      renumbered_.insert(to_upper(name));
    note_feeder(name);
    note_content_changed_by_triggers(name);
    if (must_wait(database_, virtual_, name, waiting_)) waiting_.push_back(name);
  }
  return has_item(waiting_, name) ? stage(table) : direct_target(name);
}

/// Records which indexes an insert into `table` writes to. The rowids that an index has beforehand are saved,
/// so that the entries which triggers add can be found later.
void VirtualImport::note_feeder(const std::string& table) {
  for (const VirtualTable* index : virtual_.fed_by(table)) {
    State& state = states_[index];
    if (state.is_dropped) continue;
    if (state.fed_by.empty() && index->content == Content::own)
      state.earlier_rowids =
          make_temporary(fmt::format("SELECT {} FROM {}", key_of(*index), main_table(index->name)));
    state.fed_by.insert(to_upper(table));
  }
}

void VirtualImport::note_content_changed_by_triggers(const std::string& table) {
  if (virtual_.triggers().empty()) return;
  const TableUses uses = uses_of_insert(database_, table).value_or(TableUses{});
  for (const auto& entry : virtual_.all()) {
    const VirtualTable& index = entry.second;
    if (index.content != Content::external) continue;
    // If the content is a table, only the columns that the index names matter. If it is a view, any column
    // under it may.
    const std::set<std::string> declared = indexed_words(index);
    std::set<TableColumn> content = columns_behind(database_, index.content_table);
    std::erase_if(content, [&](const TableColumn& column) {
      return column.table == to_upper(index.content_table) && !declared.contains(column.name);
    });
    if (!can_notice(content, uses.changed_columns)) continue;
    // If triggers fill an index, they decide what it holds, and a rebuild could add rows that they keep out.
    const auto fills_it = [&](const Trigger& trigger) { return trigger.fills(entry.first); };
    if (std::ranges::none_of(virtual_.triggers(), fills_it)) {
      states_[&index].has_missed_changes = true;
    } else if (!uses.written_by_triggers.contains(entry.first)) {
      states_[&index].bypassed_by = table;
    }
  }
}

std::optional<InsertTarget> VirtualImport::target_in(const VirtualTable& index, const Table& table) {
  const bool is_first = !states_[&index].has_rows;
  states_[&index].has_rows = true;
  if (index.module == VirtualTable::Module::computed && is_first)
    warn_of(index.name, "SQLite computes this virtual table, so its rows are passed over");
  if (index.module == VirtualTable::Module::computed || index.content == Content::external)
    return std::nullopt;
  const bool has_trigger = std::ranges::any_of(
      virtual_.triggers(), [&](const Trigger& trigger) { return trigger.writes(to_upper(index.name)); });
  const bool is_staged = index.is_index() && (has_trigger || index.content == Content::none);
  return is_staged ? stage(table) : direct_target(index.name);
}

InsertTarget VirtualImport::direct_target(const std::string& table) {
  const VirtualTable* index = virtual_.find(table);
  // A contentless table may be unable to say which rowids it has.
  const bool can_look_up = index == nullptr || (index->hides_rowid() && index->content == Content::own);
  const auto on_new_rowid = [this, table] {
    if (!renumbered_.insert(to_upper(table)).second) return;
    warn_of(table,
            "some of the document's rowids are taken, so those rows get new ones; "
            "only the database's triggers and indexes follow that change");
  };
  return {main_table(table), can_look_up ? undeclared_rowid(database_, table).value_or("") : "",
          on_new_rowid};
}

InsertTarget VirtualImport::stage(const Table& table) {
  const auto [entry, is_new] =
      staged_.try_emplace(to_upper(table.name.local), StagedRows{table.name.local, {}});
  StagedRows& rows = entry->second;
  if (is_new) {
    const std::map<std::string, std::string> stored = stored_columns(database_, table.name.local);
    std::vector<std::string> nulls;
    for (const Column& column : table.columns) {
      if (!stored.contains(column.name)) continue;
      rows.columns.push_back(column.name);
      nulls.push_back("NULL AS " + enclose(column.name, '"'));
    }
    rows.sql_name = make_temporary(fmt::format("SELECT {} LIMIT 0", fmt::join(nulls, ", ")));
  }
  return {rows.sql_name};
}

void VirtualImport::insert(const StagedRows& rows) {
  RowInsert insert(database_, rows.table, direct_target(rows.table), rows.columns);
  std::vector<Value> row(rows.columns.size());
  std::uint64_t row_number = 0;
  for (Statement staged(database_, "SELECT * FROM " + rows.sql_name); staged.step();) {
    staged.read_row(row);
    for (std::size_t i = 0; i < row.size(); ++i) insert.bind(i, row[i]);
    ++row_number;
    try {
      insert.run();
    } catch (Error& error) {
      error.locate({.table = rows.table, .row = row_number});
      throw;
    }
  }
}

std::string VirtualImport::make_temporary(const std::string& query) {
  std::string name = fmt::format("temp.sqlxml_{}", ++temporary_count_);
  database_.execute(fmt::format("CREATE TABLE {} AS {}", name, query));
  return name;
}

/// The quoted name of an index's rowid, which `find_table` lists as its first column. Throws if SQLite cannot
/// open the index.
std::string VirtualImport::key_of(const VirtualTable& index) const {
  const Table found = *find_table(database_, virtual_, index.name);
  if (found.columns.empty()) throw Error(found.warnings.back().message, sqlstate::syntax_or_access_error);
  return enclose(found.columns.front().name, '"');
}

void VirtualImport::finish() {
  for (const std::string& table : in_order_of_lookups(database_, virtual_, waiting_))
    insert(staged_.at(to_upper(table)));
  emptied_.restore_triggers();
  for (const auto& entry : virtual_.all()) {
    const VirtualTable& index = entry.second;
    const State& state = states_[&index];
    if (state.is_dropped) continue;
    with_position({.table = index.name}, [&] {
      if (staged_.contains(entry.first)) merge_staged_rows(index, state);
      if (index.content == Content::external) update_external_index(index, state);
    });
  }
  for (const auto& [index, table] : emptied_.outdated()) {
    if (has_replaced_content(*index)) continue;
    warn_of(index->name,
            fmt::format("it may be out of date, since the triggers of {} cannot replace its entries",
                        quote_name(table)));
  }
}

/// Whether the document's rows for an index still point to the right rows, and can all keep their rowids.
bool VirtualImport::has_usable_rowids(const VirtualTable& index, const StagedRows& rows,
                                      const State& state) const {
  const std::string key = key_of(index);
  const auto is_key = [&](const std::string& column) { return enclose(column, '"') == key; };
  const auto is_renumbered = [&](const std::string& table) { return renumbered_.contains(table); };
  if (std::ranges::none_of(rows.columns, is_key) || std::ranges::any_of(state.fed_by, is_renumbered))
    return false;
  std::string unusable = fmt::format("SELECT 1 FROM {} WHERE {} IS NULL", rows.sql_name, key);
  if (!state.earlier_rowids.empty()) unusable += fmt::format(" OR {} IN {}", key, state.earlier_rowids);
  return !Statement(database_, unusable).step();
}

void VirtualImport::merge_staged_rows(const VirtualTable& index, const State& state) {
  const StagedRows& rows = staged_.at(to_upper(index.name));
  const bool is_fed = !state.fed_by.empty();
  const bool has_rowids = has_usable_rowids(index, rows, state);
  if (is_fed && (!has_rowids || index.content == Content::none)) {
    warn_of(index.name, "triggers have filled it, so its rows in the document are passed over");
    return;
  }
  if (!has_rowids && index.content == Content::none) {
    warn_of(index.name, "a contentless table needs rowids, so its rows in the document are passed over");
    return;
  }
  if (is_fed) {
    database_.execute(fmt::format("DELETE FROM {} WHERE {} NOT IN {}", main_table(index.name), key_of(index),
                                  state.earlier_rowids));
  }
  if (state.is_replaced && index.content == Content::none) clear_index(database_, index);
  insert(rows);
}

/// Whether the import replaces the index's content. The index is then correct even without its triggers,
/// since it gets the document's rows or is rebuilt from them.
bool VirtualImport::has_replaced_content(const VirtualTable& index) const {
  const auto is_replaced = [&](const std::string& table) { return replaced_.contains(table); };
  if (index.content != Content::external) return is_replaced(to_upper(index.name));
  return std::ranges::any_of(tables_behind(database_, index.content_table), is_replaced);
}

void VirtualImport::update_external_index(const VirtualTable& index, const State& state) const {
  bool has_new_content = false;
  bool is_stale =
      state.has_missed_changes || (emptied_.outdated().contains(&index) && has_replaced_content(index));
  for (const std::string& source : tables_behind(database_, index.content_table)) {
    const bool has_changed = loaded_.contains(source) || replaced_.contains(source);
    has_new_content = has_new_content || loaded_.contains(source);
    is_stale = is_stale || (has_changed && !state.fed_by.contains(source));
  }
  if (is_stale) {
    rebuild(index);
  } else if (!state.bypassed_by.empty()) {
    warn_of(index.name,
            fmt::format("it may be out of date, since the triggers of {} change its text but not its entries",
                        quote_name(state.bypassed_by)));
  }
  if (state.has_rows && !has_new_content) {
    warn_of(index.name,
            fmt::format("its text is that of {}, which is not in the import, so its rows are passed over",
                        quote_name(index.content_table)));
  }
}

/// A failure is only a warning. SQLite cannot rebuild an index whose content lacks a column, or whose
/// tokenizer belongs to the application.
void VirtualImport::rebuild(const VirtualTable& index) const {
  database_.execute("SAVEPOINT rebuild");
  try {
    run_full_text_command(database_, index, "rebuild");
  } catch (const Error& error) {
    if (!is_fault_of_statement(error)) throw;
    database_.execute("ROLLBACK TO rebuild");
    warn_of(index.name,
            "its index is out of date, since SQLite cannot rebuild it (" + error.diagnostic().message + ")");
  }
  database_.execute("RELEASE rebuild");
}

void VirtualImport::warn_of(const std::string& table, const std::string& message) const {
  warn(on_warning_, {message, std::string(sqlstate::warning), {.table = table}});
}

}  // namespace sqlxml::sqlite
