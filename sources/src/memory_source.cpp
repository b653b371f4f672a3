#include "sqlxml/sources/memory_source.hpp"

#include <algorithm>

#include "base/internal/messages.hpp"

namespace sqlxml {
namespace {

class MemoryReader final : public RowReader {
 public:
  explicit MemoryReader(const RowBatch& rows) : rows_(rows) {}

  void read(RowBatch& batch) override {
    // The source outlives the batch, so text and bytes need not be copied.
    while (next_ < rows_.row_count() && !batch.is_full()) {
      std::ranges::copy(rows_.row(next_), batch.add_null_row().begin());
      ++next_;
    }
  }

 private:
  const RowBatch& rows_;
  std::size_t next_ = 0;
};

}  // namespace

RowBatch& MemorySource::add_table(std::string schema, std::string name, std::vector<Column> columns) {
  catalog_.tables.push_back(
      {.name = {catalog_.name, std::move(schema), std::move(name)}, .columns = std::move(columns)});
  return rows_.emplace_back(catalog_.tables.back().columns.size());
}

std::unique_ptr<RowReader> MemorySource::read_rows(const Table& table) {
  const auto found = std::ranges::find(catalog_.tables, table.name, &Table::name);
  if (found == catalog_.tables.end() || found->columns.size() != table.columns.size()) {
    throw Error::usage("this source has no table " + quote_name(table.name.local) + " with those columns");
  }
  return std::make_unique<MemoryReader>(rows_[static_cast<std::size_t>(found - catalog_.tables.begin())]);
}

}  // namespace sqlxml
