#pragma once

#include <functional>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Passes each batch of `reader` to `consume`, in order and on the calling thread. Once a batch has come back
/// full, a second thread reads a few batches ahead. If that thread fails, its error is thrown here, after the
/// earlier batches have been consumed.
void for_each_batch(RowReader& reader, std::size_t column_count,
                    const std::function<void(const RowBatch&)>& consume);

}  // namespace sqlxml
