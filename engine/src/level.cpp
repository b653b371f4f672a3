#include "engine/src/level.hpp"

#include <list>
#include <set>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/clr_values.hpp"
#include "mapping/internal/join_key.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml {
namespace {

/// Rows with a null in their key are filed under this, which no JoinKey gives.
constexpr std::string_view no_key;

constexpr std::uint64_t rows_between_reports = 4096;

/// Copies a finished list, with only one of each record.
SortedRecords without_repeats(const SortedRecords& list) {
  SortedRecords::Reader records(list);
  SortedRecords distinct;
  std::string key;
  std::set<std::string> seen;
  for (auto record = records.at(0); record; record = records.at(record->next)) {
    if (record->key != key) seen.clear();
    key = record->key;
    if (const auto [data, is_new] = seen.emplace(records.data_of(*record)); is_new) distinct.add(key, *data);
  }
  distinct.finish();
  return distinct;
}

}  // namespace

void Level::expect_orphans(Level& parent) {
  parent_ = &parent;
  parent.key_lists_.try_emplace(definition_.join.outer_columns);
}

void Level::find_equal_keys(const TableReader& reader) {
  const Table& table = *definition_.table;
  const Join& join = definition_.join;
  bool needs_database = false;
  for (std::size_t i = 0; i < join.columns.size(); ++i) {
    if (!is_equal_only_by_value(table.columns[join.columns[i]],
                                definition_.outer_table->columns[join.outer_columns[i]]))
      needs_database = true;
  }
  InternalSource* source = InternalSource::of(reader.source());
  if (!needs_database || source == nullptr) return;

  const Table& outer_table = *definition_.outer_table;
  const JoinSide inner{reader.whole(table), names_of(table, join.columns), definition_.choice.where,
                       join.is_foreign_key && join.is_to_parent};
  const JoinSide outer{reader.whole(outer_table), names_of(outer_table, join.outer_columns),
                       definition_.outer_where, join.is_foreign_key && !join.is_to_parent};
  JoinKey inner_key(table, join.columns);
  JoinKey outer_key(outer_table, join.outer_columns);
  // In SQLite the left operand's collation counts. A foreign key has that of its parent, and any other join
  // is compared as sql:join has it.
  const bool inner_is_left = join.is_to_parent || !join.is_foreign_key;
  SortedRecords pairs;
  const auto add_pair = [&](std::span<const Value> left, std::span<const Value> right) {
    const auto own = inner_key.of_values(inner_is_left ? left : right);
    const auto other = outer_key.of_values(inner_is_left ? right : left);
    if (own && other && *own != *other) pairs.add(*own, *other);
  };
  source->find_equal_keys(inner_is_left ? inner : outer, inner_is_left ? outer : inner, add_pair);
  pairs.finish();
  equal_keys_ = without_repeats(pairs);
}

template <class Visit>
void Level::for_each_equal_key(std::string_view key, const Visit& visit) {
  if (equal_keys_.is_empty()) return;
  SortedRecords::Reader& keys = equal_keys_reader_;
  for (auto record = keys.at(keys.seek(key)); record && record->key == key; record = keys.at(record->next))
    visit(keys.data_of(*record));
}

void Level::load(const TableReader& reader, const ExportOptions& options) {
  if (std::exchange(is_loaded_, true)) return;
  const Table& table = *definition_.table;
  const std::string label = table_label(table);
  JoinKey own_key(table, definition_.join.columns);
  std::list<std::pair<JoinKey, SortedRecords&>> listed_keys;
  for (auto& [columns, list] : key_lists_) listed_keys.emplace_back(JoinKey(table, columns), list);

  std::optional<std::string> previous_key;
  const auto add_row = [&](std::span<const Value> row) {
    ++row_count_;
    for (auto& [listed_key, list] : listed_keys) {
      if (const auto key = listed_key.of_row(row)) list.add(*key);
    }
    const std::string_view key = own_key.of_row(row).value_or(no_key);
    if (key == no_key && parent_ == nullptr) return;
    if (parent_ != nullptr && key != previous_key) own_keys_.add(previous_key.emplace(key));
    rows_.add(key, row_count_, KeyedRows::Filing::own_key, row);
    for_each_equal_key(key, [&](std::string_view equal) {
      rows_.add(equal, row_count_, KeyedRows::Filing::equal_key, row);
    });
  };
  const auto report_progress = [&] {
    if (options.on_progress) options.on_progress({label, row_count_});
  };
  with_position({.table = label}, [&] {
    report_progress();
    find_equal_keys(reader);
    const std::unique_ptr<RowReader> rows =
        decode_clr_columns(reader.open(table, definition_.choice), table, 0, options.mapping.invalid_values);
    for_each_row(*rows, table.columns.size(), [&](std::span<const Value> row) {
      add_row(row);
      if (row_count_ % rows_between_reports == 0) report_progress();
    });
  });
  rows_.finish();
  own_keys_.finish();
  for (auto& entry : key_lists_) entry.second.finish();
}

/// The count stops at two.
std::size_t Level::count_parents(std::string_view key, SortedRecords::Reader& parents) {
  if (key == no_key) return 0;
  std::size_t count = 0;
  const auto count_rows_of = [&](std::string_view parent_key) {
    auto record = parents.at(parents.seek(parent_key));
    for (; record && record->key == parent_key && count < 2; record = parents.at(record->next)) ++count;
  };
  count_rows_of(key);
  for_each_equal_key(key, count_rows_of);
  return count;
}

void Level::take_if_orphans(std::string_view key, SortedRecords::Reader& parents, KeyedRows::Cursor& rows) {
  const std::size_t parent_count = count_parents(key, parents);
  if (parent_count == 1) return;
  std::string place;
  for (rows.start(key); rows.next();) {
    if (rows.filing() != KeyedRows::Filing::own_key) continue;
    if (parent_count > 1) {
      throw Error(
          fmt::format("its key {} refers to several rows of {}, so it has no one place; a template without "
                      "sql:orphans repeats it in each",
                      describe_key(*definition_.table, definition_.join.columns, rows.row()),
                      quote_name(table_label(*definition_.outer_table))),
          sqlstate::integrity_violation, {.table = table_label(*definition_.table), .row = rows.number()});
    }
    place.clear();
    append_sortable(place, rows.number());
    orphans_->add(place, rows.number(), KeyedRows::Filing::own_key, rows.row());
  }
}

const KeyedRows& Level::orphans(const TableReader& reader, const ExportOptions& options) {
  if (orphans_) return *orphans_;
  load(reader, options);
  parent_->load(reader, options);
  orphans_.emplace();
  SortedRecords::Reader parents(parent_->key_lists_.at(definition_.join.outer_columns));
  SortedRecords::Reader keys(own_keys_);
  SortedRecords::Reader row_reader = rows_.reader();
  KeyedRows::Cursor rows(row_reader);
  std::optional<std::string> key;
  for (auto record = keys.at(0); record; record = keys.at(record->next)) {
    if (record->key != key) take_if_orphans(key.emplace(record->key), parents, rows);
  }
  orphans_->finish();
  return *orphans_;
}

}  // namespace sqlxml
