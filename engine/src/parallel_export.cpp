#include "engine/src/parallel_export.hpp"

#include <list>
#include <thread>
#include <utility>

#include "engine/src/ordered_parts.hpp"

namespace sqlxml {
namespace {

/// A thread that encodes one part after another. It is also the sink of its own fork.
class Worker final : private Sink {
 public:
  Worker(std::size_t number, OrderedParts& parts, const SplicingWriter& out, const RowWriter& rows,
         const PartCopier::Options& options)
      : number_(number),
        parts_(parts),
        fork_(out.fork(*this)),
        rows_(rows, *fork_),
        copier_(rows_, options) {}

  /// After an error the thread may be waiting for room, so all workers are cancelled before it is joined.
  ~Worker() override {
    parts_.cancel();
    if (thread_.joinable()) thread_.join();
  }

  void start() {
    thread_ = std::thread([this] { work(); });
  }

  /// The calling thread may use this only after it has collected every part.
  const RowWriter& rows() const { return rows_; }

 private:
  void work() {
    while (std::optional<OrderedParts::Assignment> part = parts_.take_part(number_)) {
      output_ = part->output;
      rows_before_ = output_->rows_before.value_or(0);
      rows_.set_row_count(rows_before_);
      std::exception_ptr error;
      try {
        copier_.copy(std::move(part->rows));
        fork_->flush();
      } catch (...) {
        error = std::current_exception();
      }
      parts_.end_part(*output_, rows_of_part(), std::move(error));
    }
  }

  std::uint64_t rows_of_part() const { return rows_.row_count() - rows_before_; }

  void write(std::string_view bytes) override { parts_.add_bytes(*output_, bytes, rows_of_part()); }

  std::size_t number_;
  OrderedParts& parts_;
  std::unique_ptr<SplicingWriter> fork_;
  RowWriter rows_;
  PartCopier copier_;
  OrderedParts::Output* output_ = nullptr;  ///< Of the current part.
  std::uint64_t rows_before_ = 0;
  std::thread thread_;
};

}  // namespace

void export_in_parallel(const ParallelExport& plan, RowWriter& rows, SplicingWriter& out) {
  const std::size_t worker_count = plan.parts.open_connections(plan.jobs);
  OrderedParts ordered(plan.parts, worker_count);
  std::list<Worker> workers;
  for (std::size_t number = 0; number < worker_count; ++number)
    workers.emplace_back(number, ordered, out, rows, plan.copy_options);
  for (Worker& worker : workers) worker.start();

  const auto splice = [&](std::string_view block, std::uint64_t rows_so_far) {
    out.splice(block);
    plan.on_progress(rows_so_far);
  };
  rows.set_row_count(ordered.collect(rows.row_count(), splice));
  for (const Worker& worker : workers) rows.add_counts_of(worker.rows());
}

}  // namespace sqlxml
