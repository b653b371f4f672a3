#include "engine/src/row_loader.hpp"

#include <algorithm>
#include <system_error>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml {

RowLoader::RowLoader(const TargetOpener& open, const ImportOptions& options)
    : target_warnings_(options.on_warning), target_(open(target_warnings_.handler())), options_(options) {
  options_.on_warning = after_earlier_rows(options.on_warning);
  options_.input.on_warning = after_earlier_rows(options.input.on_warning);
}

/// Gives a warning of the calling thread the place that it has without a background loader: after the
/// warnings of the earlier rows, and nowhere if one of those rows fails.
DiagnosticHandler RowLoader::after_earlier_rows(DiagnosticHandler on_warning) {
  return [this, on_warning = std::move(on_warning)](const Diagnostic& warning) {
    if (!background_ || background_->catch_up()) warn(on_warning, warning);
  };
}

void RowLoader::add(const Table& table, Destination destination) {
  in_order_.push_back(&destinations_.emplace(&table, std::move(destination)).first->second);
}

const Destination* RowLoader::destination_of(const Table& table) const {
  const auto found = destinations_.find(&table);
  return found == destinations_.end() ? nullptr : &found->second;
}

void RowLoader::add_all(const MappedObject& object, const DocumentShape& shape, Existence existence) {
  std::map<const Table*, Destination> prepared = prepare_tables(object, *target_, existence, options_);
  for (const Table& table : object.tables) {
    add(table, std::move(prepared.at(&table)));
    for (const Diagnostic& warning : table.warnings) warn(options_.on_warning, warning);
  }
  for (const RowsPath& path : rows_paths(shape)) {
    if (path.outer() == nullptr) continue;
    Destination* child = &destinations_.at(&path.table());
    Destination* parent = &destinations_.at(&path.outer()->table());
    if (path.rows().join.is_to_parent) std::swap(child, parent);
    if (!has_item(child->parents, parent->table.name.local))
      child->parents.push_back(parent->table.name.local);
  }
}

void RowLoader::load(const std::function<void(const BatchHandler&)>& read, Threads threads) {
  try {
    read([&](const Table& table, RowBatch& batch) { write(destinations_.at(&table), batch, threads); });
  } catch (...) {
    if (background_) background_->finish();  // An error in an earlier row comes first.
    throw;
  }
  finish_table();
}

void RowLoader::write(Destination& destination, RowBatch& batch, Threads threads) {
  if (destination.is_skipped) return;
  const std::string& name = destination.table.name.local;
  if (&destination != current_) {
    finish_table();
    loader_ =
        with_position({.table = name}, [&] { return target_->load(destination.table, destination.rows); });
    current_ = &destination;
    if (options_.on_progress) options_.on_progress({name, 0});
  }
  if (destination.must_warn_of_rowids) warn_of_rowids(destination, batch);
  destination.rows += batch.row_count();
  // A table that fills no batch is not worth a thread.
  if (!background_ && batch.is_full() && threads == Threads::two && target_->loads_in_background())
    try_to_start_thread(batch.column_count());
  if (background_) {
    background_->write(batch);
  } else {
    loader_->write(batch);
  }
  if (options_.on_progress) options_.on_progress({name, destination.rows});
}

void RowLoader::try_to_start_thread(std::size_t column_count) {
  try {
    background_.emplace(*loader_, column_count, target_warnings_);
  } catch (const std::system_error&) {
    // The system has no thread to spare, so this one loads the batch.
  }
}

void RowLoader::warn_of_rowids(Destination& destination, const RowBatch& batch) const {
  for (std::size_t i = 0; i < batch.row_count(); ++i) {
    if (is_null(batch.row(i).front())) continue;
    destination.must_warn_of_rowids = false;
    warn(options_.on_warning,
         {"the existing table has no place for SQLite's rowids, so they are passed over",
          std::string(sqlstate::warning), position_of(destination.table, destination.table.columns.front())});
    return;
  }
}

void RowLoader::finish_table() {
  if (background_) background_->finish();
  background_.reset();
  if (loader_) loader_->finish();
  loader_.reset();
  current_ = nullptr;
}

ImportSummary RowLoader::commit() {
  target_->commit();
  ImportSummary summary;
  // Two documents may have reached one table in different ways.
  std::map<QualifiedName, std::size_t> places;
  for (const Destination* destination : in_order_) {
    if (destination->is_skipped) continue;
    const auto [entry, is_new] = places.emplace(destination->table.name, places.size());
    if (is_new) summary.loaded.push_back({destination->table.name, 0, destination->parents});
    summary.loaded[entry->second].rows += destination->rows;
    summary.rows += destination->rows;
  }
  summary.tables = summary.loaded.size();
  return summary;
}

}  // namespace sqlxml
