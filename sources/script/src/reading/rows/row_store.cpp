#include "sources/script/src/reading/rows/row_store.hpp"

#include <algorithm>
#include <set>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/wide_hash.hpp"
#include "mapping/internal/packed_row.hpp"
#include "sources/script/src/reading/values/comparison.hpp"
#include "sources/script/src/reading/values/storage.hpp"

namespace sqlxml::script {
namespace {

/// A record's number has the table's id above the row's. The log has the id 0, which no table has.
constexpr unsigned row_id_bits = 36;

std::int64_t record_number(std::int64_t table, RowId row) {
  return table * (std::int64_t{1} << row_id_bits) + row;
}

/// An index costs several scans to build, so it waits until that many look-ups have wanted it.
constexpr int scans_before_index = 3;
constexpr std::int64_t least_indexed_rows = 16;

}  // namespace

std::optional<Datum> key_for_column(Session& session, const Datum& value, const ScriptColumn& column) {
  try {
    return as_key_of(session, value, load(session, Null{}, column.declared));
  } catch (const Unreadable&) {
    return std::nullopt;  // Comparing the value with a row fails in the same way.
  }
}

RowStore::Cursor::Cursor(RowStore& store, const ScriptTable& table, RowId first, RowId end)
    : store_(&store), table_(table.id), next_(first), end_(end) {
  if (!table.rows.is_staged) spooled_.emplace(store.spool, table.rows.spool);
}

void RowStore::Cursor::fetch() {
  const std::int64_t first = record_number(table_, next_);
  std::int64_t end = record_number(table_, end_);
  used_ = 0;
  records_.clear();
  if (index_ == 0) records_ = store_->records().read(first, end);
  for (const std::int64_t hash : hashes_) {
    std::vector<sqlite::RecordStore::Record> found = store_->records().find({index_, hash, first}, end);
    // A full run may stop short of the key's last row. Then all keys go on from there in the next fetch.
    if (sqlite::RecordStore::is_full(found)) end = found.back().number + 1;
    std::ranges::move(found, std::back_inserter(records_));
  }
  std::erase_if(records_, [&](const sqlite::RecordStore::Record& record) { return record.number >= end; });
  if (hashes_.size() > 1) std::ranges::sort(records_, {}, &sqlite::RecordStore::Record::number);
  if (!sqlite::RecordStore::is_full(records_) && end == record_number(table_, end_) && !records_.empty())
    end_ = records_.back().number - record_number(table_, 0) + 1;
}

bool RowStore::Cursor::read(std::vector<Value>& row, RowBatch& batch) {
  if (next_ >= end_) return false;
  if (spooled_) {
    ++next_;
    return spooled_->read(row, batch);
  }
  if (used_ == records_.size()) {
    fetch();
    if (records_.empty()) return false;
  }
  const sqlite::RecordStore::Record& record = records_[used_++];
  next_ = record.number - record_number(table_, 0) + 1;
  unpack_row(record.data.data(), row, batch);
  return true;
}

sqlite::RecordStore& RowStore::records() { return records_ ? *records_ : records_.emplace(); }

void RowStore::stage(ScriptTable& table) {
  if (table.rows.is_staged) return;
  std::vector<Value> row;
  RowBatch batch(0);
  for (Cursor cursor = read_all(table); cursor.read(row, batch); batch.clear()) {
    packed_.clear();
    pack_row(packed_, row);
    records().put(record_number(table.id, cursor.id()), packed_);
  }
  spool.clear(table.rows.spool);
  table.rows.is_staged = true;
  table.rows.indexes.clear();
}

std::int64_t RowStore::hash_of(const ScriptTable& table, const TableRows::Index& index,
                               std::span<const Value> row) {
  key_.clear();
  for (const std::size_t slot : index.slots) {
    const ScriptColumn& column = *std::ranges::find(table.columns, slot, &ScriptColumn::slot);
    append_key(session_, key_, load(session_, value_in(row, column), column.declared));
  }
  return static_cast<std::int64_t>(wide_hash(key_).low);
}

std::int64_t RowStore::hash_of(const RowKey& key) {
  key_.clear();
  for (const Datum& value : key.values) append_key(session_, key_, value);
  return static_cast<std::int64_t>(wide_hash(key_).low);
}

void RowStore::write(ScriptTable& table, RowId id, std::optional<std::span<const Value>> old_row,
                     std::optional<std::span<const Value>> row) {
  const std::int64_t number = record_number(table.id, id);
  for (const TableRows::Index& index : table.rows.indexes) {
    if (index.id == 0) continue;
    const std::int64_t old_hash = old_row ? hash_of(table, index, *old_row) : 0;
    const std::int64_t hash = row ? hash_of(table, index, *row) : 0;
    if (old_row && row && old_hash == hash) continue;
    if (old_row) records().erase_entry({index.id, old_hash, number});
    if (row) records().add_entry({index.id, hash, number});
  }
  for (TableRows::ComputedIndex& index : table.rows.computed_indexes) {
    if (id < index.end) index.written.push_back(id);
  }
  table.rows.count += static_cast<int>(row.has_value()) - static_cast<int>(old_row.has_value());
  if (!row) {
    records().erase(number, number + 1);
    return;
  }
  packed_.clear();
  pack_row(packed_, *row);
  records().put(number, packed_);
}

void RowStore::append(ScriptTable& table, std::span<const Value> row) {
  TableRows& rows = table.rows;
  note_change(table);
  if (rows.is_staged) {
    write(table, rows.end++, std::nullopt, row);
    return;
  }
  for (TableRows::Index& index : rows.indexes) index.hashes->insert(hash_of(table, index, row));
  spool.append(rows.spool, row);
  ++rows.end;
  ++rows.count;
}

void RowStore::replace(ScriptTable& table, RowId id, std::span<const Value> old_row,
                       std::span<const Value> row) {
  stage(table);
  log(table, id, old_row);
  write(table, id, old_row, row);
}

void RowStore::erase(ScriptTable& table, RowId id, std::span<const Value> old_row) {
  stage(table);
  log(table, id, old_row);
  write(table, id, old_row, std::nullopt);
}

void RowStore::clear(ScriptTable& table) {
  TableRows& rows = table.rows;
  if (rows.count == 0) return;
  if (is_in_transaction() && table.is_transactional && !savepoints_.back().has_new_definitions) {
    std::vector<Value> row;
    RowBatch batch(0);
    for (Cursor cursor = scan(table, 0, rows.end); cursor.read(row, batch); batch.clear())
      erase(table, cursor.id(), row);
    return;
  }
  drop_indexes(table);
  if (rows.is_staged) records().erase(record_number(table.id, 0), record_number(table.id, rows.end));
  spool.clear(rows.spool);
  rows = {.spool = rows.spool, .savepoint = rows.savepoint};
}

RowStore::Cursor RowStore::scan(ScriptTable& table, RowId first, RowId end) {
  if (first < end) stage(table);
  return {*this, table, first, end};
}

TableRows::Index& RowStore::index_on(ScriptTable& table, const std::vector<std::size_t>& slots) {
  std::vector<TableRows::Index>& indexes = table.rows.indexes;
  const auto found = std::ranges::find(indexes, slots, &TableRows::Index::slots);
  return found != indexes.end() ? *found : indexes.emplace_back(TableRows::Index{slots});
}

void RowStore::build(ScriptTable& table, TableRows::Index& index) {
  // The entries are added in sorted runs, since in the order of the rows each would touch another page.
  constexpr std::size_t run_size = std::size_t{1} << 19U;
  const std::int64_t id = ++index_count_;
  std::vector<std::pair<std::int64_t, RowId>> run;
  const auto add_run = [&] {
    std::ranges::sort(run);
    for (const auto& [hash, row] : run) records().add_entry({id, hash, record_number(table.id, row)});
    run.clear();
  };
  std::vector<Value> row;
  RowBatch batch(0);
  for (Cursor cursor = read_all(table); cursor.read(row, batch); batch.clear()) {
    run.emplace_back(hash_of(table, index, row), cursor.id());
    if (run.size() == run_size) add_run();
  }
  add_run();
  index.id = id;
}

RowStore::Cursor RowStore::find(ScriptTable& table, std::span<const RowKey> keys, RowId end) {
  Cursor cursor = scan(table, 0, end);
  if (keys.empty() || end == 0 || table.rows.count < least_indexed_rows) return cursor;
  TableRows::Index& index = index_on(table, keys.front().slots);
  if (index.id == 0 && ++index.uses > scans_before_index) build(table, index);
  if (index.id == 0) return cursor;
  cursor.index_ = index.id;
  std::set<std::int64_t> hashes;
  for (const RowKey& key : keys) hashes.insert(hash_of(key));
  cursor.hashes_.assign(hashes.begin(), hashes.end());
  return cursor;
}

bool RowStore::may_have(ScriptTable& table, const RowKey& key) {
  if (table.rows.is_staged) return table.rows.count > 0;
  TableRows::Index& index = index_on(table, key.slots);
  if (!index.hashes) {
    index.hashes.emplace();
    std::vector<Value> row;
    RowBatch batch(0);
    for (Cursor cursor = read_all(table); cursor.read(row, batch); batch.clear())
      index.hashes->insert(hash_of(table, index, row));
  }
  return index.hashes->contains(hash_of(key));
}

void RowStore::free_memory(ScriptTable& table) {
  if (!table.rows.is_staged) table.rows.indexes.clear();
  table.rows.computed_indexes.clear();
}

void RowStore::drop_indexes(ScriptTable& table) {
  for (const TableRows::Index& index : table.rows.indexes) {
    if (index.id != 0) records().erase_index(index.id);
  }
  table.rows.indexes.clear();
  table.rows.computed_indexes.clear();
}

void RowStore::note_change(ScriptTable& table) {
  if (savepoints_.empty() || table.rows.savepoint == savepoints_.back().serial || !table.is_transactional)
    return;
  table.rows.savepoint = savepoints_.back().serial;
  const ScriptColumn* identity = identity_of(table);
  const bool has_rowids = session_.is(on::sqlite) && identity != nullptr;
  savepoints_.back().tables.push_back(
      {&table, table.rows.end, has_rowids ? std::optional(*identity->sequence) : std::nullopt});
}

void RowStore::log(ScriptTable& table, RowId id, std::span<const Value> old_row) {
  if (savepoints_.empty() || !table.is_transactional || savepoints_.back().has_new_definitions) return;
  note_change(table);
  const std::array<Value, 3> entry{table.id, id, members_of(old_row)};
  packed_.clear();
  pack_row(packed_, entry);
  records().put(log_size_++, packed_);
}

void RowStore::add_savepoint(std::string name) {
  savepoints_.push_back({std::move(name), ++savepoint_count_, log_size_});
}

void RowStore::undo(const Savepoint& savepoint) {
  std::vector<Value> entry;
  std::vector<Value> row;
  RowBatch batch(0);
  for (; log_size_ > savepoint.log_size; batch.clear()) {
    --log_size_;
    unpack_row(records().read(log_size_, log_size_ + 1).front().data.data(), entry, batch);
    const auto found = std::ranges::find_if(savepoint.tables, [&](const SavedTable& saved) {
      return saved.table->id == std::get<std::int64_t>(entry[0]);
    });
    if (found == savepoint.tables.end()) continue;  // Its changes have been forgotten.
    ScriptTable& table = *found->table;
    const RowId id = std::get<RowId>(entry[1]);
    const bool exists = scan(table, id, id + 1).read(row, batch);
    write(table, id, exists ? std::optional<std::span<const Value>>(row) : std::nullopt,
          values_of(std::get<Members>(entry[2])));
  }
  for (const auto& [table, end, rowids] : savepoint.tables) {
    for (Cursor cursor = scan(*table, end, table->rows.end); cursor.read(row, batch); batch.clear())
      write(*table, cursor.id(), row, std::nullopt);
    if (rowids) *identity_of(*table)->sequence = *rowids;
  }
}

bool RowStore::roll_back(const std::string& name) {
  const auto is_it = [&](const Savepoint& savepoint) { return equal_ignoring_case(savepoint.name, name); };
  const auto found = name.empty() ? std::prev(savepoints_.rend())
                                  : std::find_if(savepoints_.rbegin(), savepoints_.rend(), is_it);
  if (found == savepoints_.rend()) reject("there is no savepoint " + quote_name(name));
  if (found->has_new_definitions) refuse("roll back a change to a table's definition");
  std::string kept_name = found->name;
  for (const auto kept = static_cast<std::size_t>(savepoints_.rend() - found) - 1; savepoints_.size() > kept;
       savepoints_.pop_back())
    undo(savepoints_.back());
  add_savepoint(std::move(kept_name));
  return savepoints_.size() == 1;
}

bool RowStore::release(const std::string& name) {
  const auto is_it = [&](const Savepoint& savepoint) { return equal_ignoring_case(savepoint.name, name); };
  const auto found = std::find_if(savepoints_.rbegin(), savepoints_.rend(), is_it);
  if (found == savepoints_.rend()) return false;
  std::for_each(savepoints_.rbegin(), std::next(found), [](Savepoint& savepoint) { savepoint.name.clear(); });
  return std::next(found) == savepoints_.rend();
}

void RowStore::commit() {
  savepoints_.clear();
  log_size_ = 0;
}

bool RowStore::has_uncommitted_changes() const {
  return std::ranges::any_of(savepoints_, [](const Savepoint& savepoint) {
    return savepoint.has_new_definitions || !savepoint.tables.empty();
  });
}

void RowStore::forget_changes(ScriptTable& table) {
  for (Savepoint& savepoint : savepoints_)
    std::erase_if(savepoint.tables, [&](const SavedTable& saved) { return saved.table == &table; });
  table.rows.savepoint = 0;
}

void RowStore::note_new_definition() {
  for (auto savepoint = savepoints_.rbegin();
       savepoint != savepoints_.rend() && !savepoint->has_new_definitions; ++savepoint)
    savepoint->has_new_definitions = true;
}

}  // namespace sqlxml::script
