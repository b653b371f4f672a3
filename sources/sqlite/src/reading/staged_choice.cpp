// Filters and sorts another source's rows. The staging database gives only the numbers of the chosen rows, so
// their values never pass through SQLite.

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sorted_records.hpp"
#include "mapping/internal/packed_row.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/sqlite/internal/staging_database.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

class NoRows final : public RowReader {
 public:
  void read(RowBatch& /*batch*/) override {}
};

std::string key_for_number(std::uint64_t number) {
  std::string key;
  append_sortable(key, number);
  return key;
}

class ChosenRowsReader final : public RowReader {
 public:
  ChosenRowsReader(std::unique_ptr<StagedQuery> query, RowReader& all_rows, std::size_t column_count)
      : query_(std::move(query)), result_(query_->describe()), numbers_(query_->read_rows(result_)) {
    std::string packed;
    std::uint64_t number = 0;
    for_each_row(all_rows, column_count, [&](std::span<const Value> row) {
      packed.clear();
      pack_row(packed, row);
      rows_.add(key_for_number(++number), packed);
    });
    rows_.finish();
  }

  void read(RowBatch& batch) override {
    while (!batch.is_full()) {
      if (next_ == chosen_.row_count()) {
        chosen_.clear();
        numbers_->read(chosen_);
        next_ = 0;
      }
      if (chosen_.row_count() == 0) return;
      const auto number = static_cast<std::uint64_t>(std::get<std::int64_t>(chosen_.row(next_++).front()));
      unpack_row(reader_.data_of(reader_.at(reader_.seek(key_for_number(number))).value()).data(), row_,
                 batch);
      std::ranges::copy(row_, batch.add_null_row().begin());
    }
  }

 private:
  std::unique_ptr<StagedQuery> query_;
  Table result_;
  std::unique_ptr<RowReader> numbers_;
  SortedRecords rows_;
  SortedRecords::Reader reader_{rows_};
  RowBatch chosen_{1};
  std::size_t next_ = 0;
  std::vector<Value> row_;
};

/// The rowid of a staged table counts its rows from 1.
std::string_view name_of_rowid(const Table& table) {
  for (const std::string_view name : rowid_names) {
    const auto hides = [&](const Column& column) { return equal_ignoring_case(column.name, name); };
    if (std::ranges::none_of(table.columns, hides)) return name;
  }
  throw Error("its columns hide the rowid, so the staging database cannot filter or sort it");
}

}  // namespace

std::unique_ptr<RowReader> read_chosen_rows(std::vector<StagedTable> tables, const Table& table,
                                            const RowChoice& choice,
                                            const std::function<std::unique_ptr<RowReader>()>& open_all_rows,
                                            const DiagnosticHandler& on_warning) {
  const auto own = std::ranges::find_if(
      tables, [&](const StagedTable& staged) { return staged.table.name == table.name; });
  std::rotate(tables.begin(), own, own + 1);  // The first table of a name has it without a schema.
  for (StagedTable& staged : tables) {
    if (choice.is_trial) staged.open_reader = [] { return std::make_unique<NoRows>(); };
  }
  const std::string_view rowid = name_of_rowid(tables.front().table);
  const bool is_sorted = !choice.order.empty() || !choice.order_columns.empty();
  const std::string sql =
      fmt::format("SELECT {0} FROM main.{1}{2}{3} {0}", rowid, enclose(table.name.local, '"'),
                  strict_sql(choice_sql(choice)), is_sorted ? "," : " ORDER BY");
  auto query = std::make_unique<StagedQuery>(sql, tables, on_warning);
  if (choice.is_trial) return std::make_unique<NoRows>();
  return std::make_unique<ChosenRowsReader>(std::move(query), *open_all_rows(), table.columns.size());
}

}  // namespace sqlxml::sqlite
