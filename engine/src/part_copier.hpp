#pragma once

#include <functional>
#include <memory>

#include "mapping/internal/row_writer.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Copies parts of a table to one RowWriter, batch by batch. Each thread of an export has its own.
class PartCopier {
 public:
  struct Options {
    InvalidValues invalid_values;  ///< For CLR values that cannot be decoded.
    /// Whether a second thread reads the next batches while this one formats. It is for a table that cannot
    /// be divided.
    bool reads_ahead;
  };

  PartCopier(RowWriter& rows, const Options& options)
      : rows_(rows), options_(options), batch_(rows.table().columns.size()) {}

  /// Calls `on_batch`, if it is set, after each batch.
  void copy(std::unique_ptr<RowReader> part, const std::function<void()>& on_batch = {});

 private:
  RowWriter& rows_;
  Options options_;
  RowBatch batch_;
};

}  // namespace sqlxml
