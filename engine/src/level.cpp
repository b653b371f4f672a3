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
SortedRecords without_repeats(SortedRecords& records) {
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
  const JoinSide inner{reader.whole(table), names_of(table, join.columns), definition_.choice.where};
  const JoinSide outer{reader.whole(outer_table), names_of(outer_table, join.outer_columns),
                       definition_.outer_where};
  JoinKey inner_key(table, join.columns);
  JoinKey outer_key(outer_table, join.outer_columns);
  SortedRecords pairs;
  const auto add_pair = [&](std::span<const Value> left, std::span<const Value> right) {
    const auto own = inner_key.of_values(join.is_to_parent ? left : right);
    const auto other = outer_key.of_values(join.is_to_parent ? right : left);
    if (own && other && *own != *other) pairs.add(*own, *other);
  };
  source->find_equal_keys(join.is_to_parent ? inner : outer, join.is_to_parent ? outer : inner, add_pair);
  pairs.finish();
  equal_keys_ = without_repeats(pairs);
}

template <class Visit>
void Level::for_each_equal_key(std::string_view key, const Visit& visit) {
  if (equal_keys_.is_empty()) return;
  auto record = equal_keys_.at(equal_keys_.seek(key));
  for (; record && record->key == key; record = equal_keys_.at(record->next))
    visit(equal_keys_.data_of(*record));
}

void Level::load(const TableReader& reader, const ExportOptions& options) {
  if (std::exchange(is_loaded_, true)) return;
  const Table& table = *definition_.table;
  const std::string label = table_label(table);
  JoinKey own_key(table, definition_.join.columns);
  std::list<std::pair<JoinKey, SortedRecords&>> listed_keys;
  for (auto& [columns, list] : key_lists_) listed_keys.emplace_back(JoinKey(table, columns), list);

  const auto add_row = [&](std::span<const Value> row) {
    ++row_count_;
    for (auto& [listed_key, list] : listed_keys) {
      if (const auto key = listed_key.of_row(row)) list.add(*key);
    }
    const std::optional<std::string_view> key = own_key.of_row(row);
    if (!key && parent_ == nullptr) return;
    rows_.add(key.value_or(no_key), row_count_, KeyedRows::Filing::own_key, row);
    for_each_equal_key(key.value_or(no_key), [&](std::string_view equal) {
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
  for (auto& entry : key_lists_) entry.second.finish();
}

/// The count stops at two for each key.
std::size_t Level::count_parents(std::string_view key) {
  if (key == no_key) return 0;
  SortedRecords& parents = parent_->key_lists_.at(definition_.join.outer_columns);
  std::size_t count = 0;
  const auto count_rows_of = [&](std::string_view parent_key) {
    auto record = parents.at(parents.seek(parent_key));
    for (; record && record->key == parent_key && count < 2; record = parents.at(record->next)) ++count;
  };
  count_rows_of(key);
  for_each_equal_key(key, count_rows_of);
  return count;
}

KeyedRows& Level::orphans(const TableReader& reader, const ExportOptions& options) {
  if (orphans_) return *orphans_;
  load(reader, options);
  parent_->load(reader, options);
  KeyedRows& orphans = orphans_.emplace();
  std::optional<std::string> counted_key;
  std::size_t parent_count = 0;
  std::string place;
  for (KeyedRows::Cursor cursor(rows_); cursor.next();) {
    if (cursor.filing() != KeyedRows::Filing::own_key) continue;
    if (cursor.key() != counted_key) parent_count = count_parents(counted_key.emplace(cursor.key()));
    if (parent_count > 1) {
      throw Error(
          fmt::format("its key {} refers to several rows of {}, so it has no one place; a template without "
                      "sql:orphans repeats it in each",
                      describe_key(*definition_.table, definition_.join.columns, cursor.row()),
                      quote_name(table_label(*definition_.outer_table))),
          sqlstate::integrity_violation, {.table = table_label(*definition_.table), .row = cursor.number()});
    }
    if (parent_count == 1) continue;
    place.clear();
    append_sortable(place, cursor.number());
    orphans.add(place, cursor.number(), KeyedRows::Filing::own_key, cursor.row());
  }
  orphans.finish();
  return orphans;
}

}  // namespace sqlxml
