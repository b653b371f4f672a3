#pragma once

#include <deque>
#include <string>
#include <vector>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// A program's own tables, held in memory. To stream rows instead, implement Source.
class MemorySource final : public Source {
 public:
  explicit MemorySource(std::string catalog_name) : catalog_{.name = std::move(catalog_name)} {}

  /// Returns the batch to add the table's rows to. The reference is valid as long as this source is.
  RowBatch& add_table(std::string schema, std::string name, std::vector<Column> columns);

  Catalog catalog() override { return catalog_; }
  std::unique_ptr<RowReader> read_rows(const Table& table) override;

 private:
  Catalog catalog_;
  std::deque<RowBatch> rows_;
};

}  // namespace sqlxml
