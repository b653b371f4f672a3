#include "engine/src/table_export.hpp"

#include <algorithm>
#include <utility>

#include "engine/src/parallel_export.hpp"
#include "engine/src/part_copier.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml {
namespace {

/// Presents a table that the source cannot divide as two parts on one connection: the first batch, and the
/// rest. The calling thread writes the first. If there is more, one worker formats it, which leaves the
/// calling thread free to write to the sink.
class UndividedTable final : public TableParts {
 public:
  explicit UndividedTable(std::unique_ptr<RowReader> rows) : rows_(std::move(rows)) {}

  std::size_t open_connections(std::size_t /*count*/) override { return 1; }
  bool has_more() const override { return !has_ended_; }

  std::unique_ptr<RowReader> next(std::size_t /*worker*/) override {
    const bool is_first = !has_begun_;
    has_begun_ = true;
    return std::make_unique<Part>(*this, is_first);
  }

 private:
  class Part final : public RowReader {
   public:
    Part(UndividedTable& table, bool is_first) : table_(table), is_first_(is_first) {}

    void read(RowBatch& batch) override {
      if (is_done_) return;
      table_.rows_->read(batch);
      table_.has_ended_ = batch.row_count() == 0;
      // If the first batch is not full, the first part reads again and finds the end, so no worker is
      // started.
      is_done_ = is_first_ && batch.is_full();
    }

   private:
    UndividedTable& table_;
    bool is_first_;
    bool is_done_ = false;
  };

  std::unique_ptr<RowReader> rows_;
  bool has_begun_ = false;
  bool has_ended_ = false;
};

/// Cuts the outermost rows of a nested document into short runs. Most of the work is in their inner rows,
/// which any worker can look up.
class OuterRowRuns final : public TableParts {
 public:
  OuterRowRuns(std::unique_ptr<RowReader> rows, std::size_t column_count)
      : rows_(std::move(rows)), read_(column_count) {}

  std::size_t open_connections(std::size_t count) override { return std::min(count, max_workers); }
  bool has_more() const override { return !has_ended_; }
  std::optional<std::uint64_t> rows_before_next() const override { return row_count_; }

  std::unique_ptr<RowReader> next(std::size_t /*worker*/) override {
    if (used_ == read_.row_count()) {
      read_.clear();
      rows_->read(read_);
      used_ = 0;
      has_ended_ = read_.row_count() == 0;
    }
    RowBatch run(read_.column_count());
    while (used_ < read_.row_count() && run.row_count() < rows_in_run) run.add_row(read_.row(used_++));
    row_count_ += run.row_count();
    return std::make_unique<Run>(std::move(run));
  }

 private:
  static constexpr std::size_t rows_in_run = 512;
  /// More would only wait for the one connection, and each has its own buffers.
  static constexpr std::size_t max_workers = 4;

  class Run final : public RowReader {
   public:
    explicit Run(RowBatch rows) : rows_(std::move(rows)) {}

    /// The batch is empty, so after the swap this has no more rows.
    void read(RowBatch& batch) override { std::swap(batch, rows_); }

   private:
    RowBatch rows_;
  };

  std::unique_ptr<RowReader> rows_;
  RowBatch read_;
  std::size_t used_ = 0;
  std::uint64_t row_count_ = 0;
  bool has_ended_ = false;
};

}  // namespace

void export_table(Source& source, NestedRows& nested, std::size_t table_number, RowWriter& rows,
                  SplicingWriter& out, const ExportOptions& options) {
  const Table& table = rows.table();
  const std::string label = table_label(table);
  const auto report_progress = [&](std::uint64_t count) {
    if (options.on_progress) options.on_progress({label, count});
  };
  report_progress(0);

  InternalSource* internal = InternalSource::of(source);
  std::unique_ptr<TableParts> parts = internal == nullptr || !nested.is_whole_table(rows.node())
                                          ? nullptr
                                          : internal->parts_of(table, options.shard);
  const bool is_undivided = parts == nullptr && !rows.has_inner_rows();
  if (parts == nullptr && !is_in_shard(table_number, options.shard)) return;
  if (is_undivided) parts = std::make_unique<UndividedTable>(nested.open(rows.node()));
  if (parts == nullptr)
    parts = std::make_unique<OuterRowRuns>(nested.open(rows.node()), table.columns.size());

  // The names are reserved even for one job, so that the bytes do not depend on the number of jobs.
  const std::optional<std::vector<const Name*>> names = rows.names();
  const bool can_fork = names && out.reserve_names(*names);
  const bool uses_workers = can_fork && options.jobs > 1;
  const PartCopier::Options copy_options{.invalid_values = options.mapping.invalid_values,
                                         .reads_ahead = is_undivided && options.jobs > 1};

  // This thread writes the first part that has rows, even if there are to be workers. A writer can be forked
  // only after a row, and a table of one part is not worth any threads.
  PartCopier copier(rows, copy_options);
  while (parts->has_more() && (!uses_workers || rows.row_count() == 0))
    copier.copy(parts->next(0), [&] { report_progress(rows.row_count()); });
  if (!parts->has_more()) return;

  export_in_parallel({*parts, copy_options, options.jobs, report_progress}, rows, out);
  report_progress(rows.row_count());
}

}  // namespace sqlxml
