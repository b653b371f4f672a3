#include "sources/sqlite/src/reading/row_readers.hpp"

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/sqlite/src/reading/row_check.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

void make_byte_columns(RowBatch& batch, const ReadPlan& plan) {
  std::string scratch;
  for (const std::size_t column : plan.byte_columns) {
    for (std::size_t row = 0; row < batch.row_count(); ++row)
      make_bytes(batch.row(row)[column], batch, scratch);
  }
}

void keep_or_borrow(std::span<Value> row, std::size_t bytes, RowBatch& batch) {
  if (bytes >= lent_row_bytes) {
    batch.borrow(bytes);
  } else {
    batch.keep(row);
  }
}

class WholeReader final : public RowReader {
 public:
  WholeReader(const Database& database, const std::string& sql, ReadPlan plan)
      : statement_(database, sql), plan_(std::move(plan)) {}

  void read(RowBatch& batch) override {
    with_position(plan_.position, [&] {
      while (!batch.is_full() && statement_.step()) {
        const std::span<Value> row = batch.add_null_row();
        keep_or_borrow(row, statement_.read_row(row), batch);
      }
    });
    make_byte_columns(batch, plan_);
  }

 private:
  Statement statement_;
  ReadPlan plan_;
};

class RangeReader final : public RowReader, private RowScan::Receiver {
 public:
  RangeReader(RowidRanges& ranges, std::size_t worker, const ReadPlan& plan)
      : ranges_(ranges), range_(*ranges.next(worker)), plan_(plan) {
    if (plan.check) check_.emplace(ranges.table(), *plan.check);
  }

  void read(RowBatch& batch) override {
    batch_ = &batch;
    with_position(plan_.position, [&] {
      range_.rows.run(*this);
      if (batch.has_borrowed()) range_.rows.read_again(batch.row(batch.row_count() - 1));
    });
    make_byte_columns(batch, plan_);
    rows_ += batch.row_count();
    bytes_ += batch.kept_bytes();
    if (batch.row_count() == 0) ranges_.learn(range_.width, rows_, bytes_);
  }

 private:
  std::span<Value> room_for_row() override { return batch_->add_null_row(); }

  bool take(std::span<Value> row, std::size_t bytes) override {
    if (check_ && !check_->admits(row))
      throw Error("a value does not fit its column's declared type", sqlstate::data_exception);
    keep_or_borrow(row, bytes, *batch_);
    return !batch_->is_full();
  }

  RowidRanges& ranges_;
  RowidRanges::Range range_;
  const ReadPlan& plan_;
  std::optional<RowCheck> check_;
  RowBatch* batch_ = nullptr;
  std::uint64_t rows_ = 0;
  std::uint64_t bytes_ = 0;
};

class RangeParts final : public TableParts {
 public:
  RangeParts(std::unique_ptr<RowidRanges> ranges, ReadPlan plan)
      : ranges_(std::move(ranges)), plan_(std::move(plan)) {}

  std::size_t open_connections(std::size_t count) override { return ranges_->open_connections(count); }
  bool has_more() const override { return ranges_->has_more(); }

  std::unique_ptr<RowReader> next(std::size_t worker) override {
    return with_position(plan_.position,
                         [&] { return std::make_unique<RangeReader>(*ranges_, worker, plan_); });
  }

 private:
  std::unique_ptr<RowidRanges> ranges_;
  ReadPlan plan_;
};

}  // namespace

std::unique_ptr<RowReader> read_whole(const Database& database, const Table& table, const ReadPlan& plan,
                                      const RowChoice& choice) {
  return with_position(plan.position, [&] {
    return std::make_unique<WholeReader>(database, select_sql(table, choice), plan);
  });
}

std::unique_ptr<TableParts> read_in_parts(std::unique_ptr<RowidRanges> ranges, ReadPlan plan) {
  return std::make_unique<RangeParts>(std::move(ranges), std::move(plan));
}

}  // namespace sqlxml::sqlite
