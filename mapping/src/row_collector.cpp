#include "mapping/src/row_collector.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/bytes.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/wide_hash.hpp"
#include "mapping/internal/packed_row.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// What precedes a packed row that may be a repeat.
struct RepeatHeader {
  RowOrigin origin;
  bool has_key;
};

/// Adds `table` to `order`, after the tables that it refers to. In a circle of references, one must go first.
void add_after_parents(const Table* table, const std::multimap<const Table*, const Table*>& parents,
                       std::set<const Table*>& visited, std::vector<const Table*>& order) {
  if (!visited.insert(table).second) return;
  for (auto [entry, end] = parents.equal_range(table); entry != end; ++entry)
    add_after_parents(entry->second, parents, visited, order);
  order.push_back(table);
}

void check_required(const RowOrigin& origin, std::span<const Value> row) {
  const Table& table = origin.node->table();
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (is_null(row[i]) && table.columns[i].nullability == Nullability::not_null)
      throw Error("a NOT NULL column has no value", sqlstate::null_not_allowed, origin.position_of(i));
  }
}

/// Gives `row` the values that only `other` has. Throws if they differ in a value that both have.
void merge_repeat(std::span<Value> row, std::span<const Value> other, const RowOrigin& origin,
                  RowBatch& memory) {
  const Table& table = origin.node->table();
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (is_null(other[i])) continue;
    if (is_null(row[i])) {
      row[i] = other[i];
      memory.keep(row.subspan(i, 1));
    }
    JoinKey key(table, {i});
    const std::string known(key.with_nulls(row));
    if (known == key.with_nulls(other)) continue;
    throw Error(fmt::format("the row with {} is in the document several times, with different values",
                            describe_key(table, origin.node->rows().key, other)),
                sqlstate::integrity_violation, origin.position_of(i));
  }
}

/// Passes each row of a list of RepeatHeaders and rows to `keep`, unless it repeats an earlier one.
void for_each_distinct(const SortedRecords& list,
                       const std::function<void(const RowOrigin&, std::span<const Value>)>& keep) {
  RowBatch memory(0);
  RowBatch other_memory(0);
  std::vector<Value> row;
  std::vector<Value> other;
  SortedRecords::Reader records(list);
  std::optional<SortedRecords::Record> record = records.at(0);
  while (record) {
    const std::string identity(record->key);
    const std::string first(records.data_of(*record));
    const auto header = load_little_endian<RepeatHeader>(first.data());
    memory.clear();
    unpack_row(&first[sizeof header], row, memory, PackedText::viewed);
    for (record = records.at(record->next); record && record->key == identity;
         record = records.at(record->next)) {
      const std::string_view data = records.data_of(*record);
      const RowOrigin origin = load_little_endian<RepeatHeader>(data.data()).origin;
      if (!header.has_key && origin.outer_serial == header.origin.outer_serial) keep(origin, row);
      if (!header.has_key || data.substr(sizeof header) == std::string_view(first).substr(sizeof header))
        continue;
      other_memory.clear();
      unpack_row(&data[sizeof header], other, other_memory, PackedText::viewed);
      merge_repeat(row, other, origin, memory);
    }
    keep(header.origin, row);
  }
}

}  // namespace

Position RowOrigin::position_of(std::size_t column) const {
  const Table& table = node->table();
  return {.table = table_label(table), .row = number, .column_name = table.columns[column].name};
}

RowCollector::RowCollector(const DocumentShape& shape) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  const std::set<const Table*> repeated = merged_tables(paths);
  std::set<const Table*> mixed = repeated;
  std::multimap<const Table*, const Table*> parents;
  for (const RowsPath& path : paths) {
    if (path.outer() == nullptr) continue;
    const Table* inner = &path.table();
    const Table* outer = &path.outer()->table();
    mixed.insert({inner, outer});
    parents.insert(path.rows().join.is_to_parent ? std::pair(outer, inner) : std::pair(inner, outer));
  }
  std::set<const Table*> visited;
  for (const RowsPath& path : paths) {
    if (!mixed.contains(&path.table())) continue;
    hold(path, repeated.contains(&path.table()));
    add_after_parents(&path.table(), parents, visited, order_of_held_);
  }
}

void RowCollector::hold(const RowsPath& path, bool may_repeat) {
  const Table& table = path.table();
  const auto [entry, is_new] = held_.try_emplace(&table);
  HeldTable& held = entry->second;
  if (is_new) held.rows = spool_.add_table();
  if (!may_repeat) return;
  if (is_new) held.by_identity.emplace();
  held.identities.push_back(
      {&path.node(), JoinKey(table, path.rows().key), JoinKey(table, all_columns(table))});
}

void RowCollector::add(const RowOrigin& origin, std::span<const Value> row) {
  const Table* table = &origin.node->table();
  const auto held = held_.find(table);
  if (held != held_.end() && held->second.by_identity) return add_repeatable(held->second, origin, row);
  check_required(origin, row);
  if (held != held_.end()) return spool_.append(held->second.rows, row);
  if (batches_.empty() || batches_.back().first != table) batches_.emplace_back(table, RowBatch(row.size()));
  batches_.back().second.add_row(row);
}

void RowCollector::add_repeatable(HeldTable& held, const RowOrigin& origin, std::span<const Value> row) {
  const auto identity = std::ranges::find(held.identities, origin.node, &Identity::node);
  const ColumnList& key_columns = origin.node->rows().key;
  const std::optional<std::string_view> key = key_columns.empty() ? std::nullopt : identity->key.of_row(row);
  if (key) {
    key_ = *key;
    for (const std::size_t column : key_columns) append_sortable(key_, column);
  } else {
    const WideHash hash = wide_hash(identity->whole_row.with_nulls(row));
    key_ = "w";
    append_bits(key_, hash);
    append_sortable(key_, static_cast<std::uint64_t>(identity - held.identities.begin()));
  }
  packed_.resize(sizeof(RepeatHeader));
  store_little_endian(packed_.data(), RepeatHeader{origin, key.has_value()});
  pack_row(packed_, row);
  held.by_identity->add(key_, packed_);
}

/// Moves the distinct rows to the spool, in the document's order.
void RowCollector::drop_repeats(const Table& table, HeldTable& held) {
  held.by_identity->finish();
  SortedRecords by_number;
  for_each_distinct(*held.by_identity, [&](const RowOrigin& origin, std::span<const Value> row) {
    check_required(origin, row);
    key_.clear();
    append_sortable(key_, origin.number);
    packed_.clear();
    pack_row(packed_, row);
    by_number.add(key_, packed_);
  });
  held.by_identity.reset();
  by_number.finish();
  RowBatch memory(table.columns.size());
  std::vector<Value> row;
  SortedRecords::Reader records(by_number);
  for (auto record = records.at(0); record; record = records.at(record->next)) {
    memory.clear();
    unpack_row(records.data_of(*record).data(), row, memory, PackedText::viewed);
    spool_.append(held.rows, row);
  }
}

void RowCollector::deliver(const BatchHandler& on_rows) {
  while (batches_.size() > 1) {
    if (batches_.front().second.row_count() > 0) on_rows(*batches_.front().first, batches_.front().second);
    batches_.pop_front();
  }
  if (batches_.empty() || !batches_.back().second.is_full()) return;
  on_rows(*batches_.back().first, batches_.back().second);
  batches_.back().second.clear();
}

void RowCollector::end_document(const BatchHandler& on_rows) {
  for (auto& [table, batch] : batches_) {
    if (batch.row_count() > 0) on_rows(*table, batch);
  }
  batches_.clear();
}

void RowCollector::finish(const BatchHandler& on_rows) {
  std::vector<Value> row;
  for (const Table* table : order_of_held_) {
    HeldTable& held = held_.at(table);
    if (held.by_identity) drop_repeats(*table, held);
    RowBatch batch(table->columns.size());
    for (Spool::Cursor cursor(spool_, held.rows); cursor.read(row, batch);) {
      std::ranges::copy(row, batch.add_null_row().begin());
      if (!batch.is_full()) continue;
      on_rows(*table, batch);
      batch.clear();
    }
    if (batch.row_count() > 0) on_rows(*table, batch);
    spool_.clear(held.rows);
  }
}

}  // namespace sqlxml
