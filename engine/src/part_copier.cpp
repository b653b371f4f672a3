#include "engine/src/part_copier.hpp"

#include <utility>

#include "engine/src/clr_values.hpp"
#include "sources/internal/read_ahead.hpp"

namespace sqlxml {

void PartCopier::copy(std::unique_ptr<RowReader> part, const std::function<void()>& on_batch) {
  part = decode_clr_columns(std::move(part), rows_.table(), rows_.row_count(), options_.invalid_values);
  const auto write = [&](const RowBatch& batch) {
    rows_.write(batch);
    if (on_batch) on_batch();
  };
  if (options_.reads_ahead) {
    for_each_batch(*part, batch_.column_count(), write);
    return;
  }
  while (true) {
    batch_.clear();
    part->read(batch_);
    if (batch_.row_count() == 0) return;
    write(batch_);
  }
}

}  // namespace sqlxml
