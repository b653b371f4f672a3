#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "engine/src/background_loader.hpp"
#include "engine/src/held_warnings.hpp"
#include "engine/src/load_plan.hpp"
#include "mapping/internal/document_reader.hpp"

namespace sqlxml {

using TargetOpener = std::function<std::unique_ptr<Target>(const DiagnosticHandler& on_warning)>;

/// The state of one transaction: where the rows of each table go, and the loader of the current table.
class RowLoader {
 public:
  /// Whether a large table may be loaded on a second thread.
  enum class Threads { one, two };

  RowLoader(const TargetOpener& open, const ImportOptions& options);

  Target& target() { return *target_; }

  /// The options, with handlers that keep a warning in its place among those of the target.
  const ImportOptions& options() const { return options_; }

  /// `table` is the one that batches will name, and must outlive this.
  void add(const Table& table, Destination destination);
  /// Returns null if the table has not been added.
  const Destination* destination_of(const Table& table) const;
  /// Creates, drops or finds all tables of a shape as the options say, and adds them.
  void add_all(const MappedObject& object, const DocumentShape& shape, Existence existence);

  /// Loads the batches that `read` passes to its argument.
  void load(const std::function<void(const BatchHandler&)>& read, Threads threads = Threads::two);

  /// Ends the current loader, after which the target takes other calls again.
  void finish_table();

  ImportSummary commit();

 private:
  DiagnosticHandler after_earlier_rows(DiagnosticHandler on_warning);
  void write(Destination& destination, RowBatch& batch, Threads threads);
  void try_to_start_thread(std::size_t column_count);
  void warn_of_rowids(Destination& destination, const RowBatch& batch) const;

  HeldWarnings target_warnings_;
  std::unique_ptr<Target> target_;
  ImportOptions options_;
  std::map<const Table*, Destination> destinations_;
  std::vector<const Destination*> in_order_;
  const Destination* current_ = nullptr;
  std::unique_ptr<TableLoader> loader_;
  std::optional<BackgroundLoader> background_;  ///< Of `loader_`, and so declared after it.
};

}  // namespace sqlxml
