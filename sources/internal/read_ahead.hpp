#pragma once

#include <functional>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Passes each batch of `reader` to `consume`, in order and on the calling thread. Past the first batch,
/// another thread reads a few batches ahead; its error is thrown here once the rows before it are consumed.
void for_each_batch(RowReader& reader, std::size_t column_count,
                    const std::function<void(const RowBatch&)>& consume);

}  // namespace sqlxml
