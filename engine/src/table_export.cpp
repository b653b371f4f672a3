//  worker 0 ──part──▶ worker: cast, encode ──blocks──┐
//  worker 1 ──part──▶ worker: cast, encode ──blocks──┴─▶ calling thread: in order, to the sink
#include "engine/src/table_export.hpp"

#include <list>
#include <thread>
#include <utility>

#include "engine/src/clr_values.hpp"
#include "engine/src/ordered_parts.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/read_ahead.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {
namespace {

/// A table that cannot be divided: its first batch, and then all the rest.
class UndividedTable final : public TableParts {
 public:
  explicit UndividedTable(std::unique_ptr<RowReader> rows) : rows_(std::move(rows)) {}

  std::size_t open_connections(std::size_t /*count*/) override { return 1; }
  bool has_more() const override { return !has_ended_; }

  std::unique_ptr<RowReader> next(std::size_t /*worker*/) override {
    return std::make_unique<Part>(*this, !std::exchange(has_begun_, true));
  }

 private:
  class Part final : public RowReader {
   public:
    Part(UndividedTable& table, bool is_first) : table_(table), is_first_(is_first) {}

    void read(RowBatch& batch) override {
      if (is_done_) return;
      table_.rows_->read(batch);
      table_.has_ended_ = batch.row_count() == 0;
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

/// What every thread that copies one table's rows needs.
struct CopyPlan {
  const Table& table;
  InvalidValues invalid_values;
  bool reads_ahead;

  void copy(std::unique_ptr<RowReader> part, RowBatch& batch, RowWriter& rows,
            const std::function<void()>& on_batch) const {
    part = decode_clr_columns(std::move(part), table, rows.row_count(), invalid_values);
    const auto write = [&](const RowBatch& next) {
      rows.write(next);
      if (on_batch) on_batch();
    };
    if (reads_ahead) return for_each_batch(*part, batch.column_count(), write);
    for (batch.clear(); part->read(batch), batch.row_count() > 0; batch.clear()) write(batch);
  }
};

class Worker final : private Sink {
 public:
  Worker(OrderedParts& parts, const SplicingWriter& writer, const RowWriter& rows)
      : parts_(parts), writer_(writer.fork(*this)), rows_(rows, writer_->events()) {}

  ~Worker() override {
    parts_.cancel();
    if (thread_.joinable()) thread_.join();
  }

  void start(std::size_t worker, const CopyPlan& plan) {
    thread_ = std::thread([this, worker, &plan] { work(worker, plan); });
  }

  /// After the collector has had everything.
  const RowWriter& rows() const { return rows_; }

 private:
  void work(std::size_t worker, const CopyPlan& plan) {
    RowBatch batch(plan.table.columns.size());
    while (std::optional<OrderedParts::Assignment> part = parts_.take(worker)) {
      output_ = part->output;
      rows_.set_row_count(0);
      std::exception_ptr error;
      try {
        plan.copy(std::move(part->rows), batch, rows_, {});
        writer_->flush();
      } catch (...) {
        error = std::current_exception();
      }
      parts_.end(*output_, rows_.row_count(), std::move(error));
    }
  }

  void write(std::string_view bytes) override { parts_.put(*output_, bytes, rows_.row_count()); }

  OrderedParts& parts_;
  std::unique_ptr<SplicingWriter> writer_;
  RowWriter rows_;
  OrderedParts::Output* output_ = nullptr;
  std::thread thread_;
};

void copy_in_parallel(TableParts& parts, const CopyPlan& plan, std::size_t jobs, RowWriter& rows,
                      SplicingWriter& writer, const std::function<void(std::uint64_t)>& on_progress) {
  const std::size_t worker_count = parts.open_connections(jobs);
  OrderedParts ordered(parts, worker_count);
  std::list<Worker> workers;
  while (workers.size() < worker_count) workers.emplace_back(ordered, writer, rows);
  std::size_t number = 0;
  for (Worker& worker : workers) worker.start(number++, plan);
  rows.set_row_count(
      ordered.collect(rows.row_count(), [&](std::string_view block, std::uint64_t rows_so_far) {
        writer.splice(block);
        on_progress(rows_so_far);
      }));
  for (const Worker& worker : workers) rows.add_losses_of(worker.rows());
}

}  // namespace

void export_table(Source& source, const Table& table, std::size_t table_number, RowWriter& rows,
                  XmlWriter& out, const ExportOptions& options) {
  const std::string label = table_label(table);
  const auto report_progress = [&](std::uint64_t count) {
    if (options.on_progress) options.on_progress({label, count});
  };
  report_progress(0);

  InternalSource* divisible = InternalSource::of(source);
  std::unique_ptr<TableParts> parts =
      divisible == nullptr ? nullptr : divisible->parts_of(table, options.shard);
  const bool is_divided = parts != nullptr;
  if (!is_divided && table_number % options.shard.count + 1 != options.shard.number) return;
  if (!is_divided) parts = std::make_unique<UndividedTable>(source.read_rows(table));

  auto& writer = dynamic_cast<SplicingWriter&>(out);
  const std::optional<std::vector<const Name*>> names = rows.names();
  const bool can_fork = names && writer.reserve_names(*names) && options.jobs > 1;
  const CopyPlan plan{table, options.mapping.invalid_values, !is_divided && options.jobs > 1};
  RowBatch batch(table.columns.size());
  // A small table is not worth a thread, and a writer forks only after an element.
  while (parts->has_more() && (!can_fork || rows.row_count() == 0))
    plan.copy(parts->next(0), batch, rows, [&] { report_progress(rows.row_count()); });
  if (!parts->has_more()) return;
  copy_in_parallel(*parts, plan, options.jobs, rows, writer, report_progress);
  report_progress(rows.row_count());
}

}  // namespace sqlxml
