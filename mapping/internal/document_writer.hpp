#pragma once

#include <functional>

#include "mapping/internal/row_writer.hpp"
#include "mapping/internal/shape.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {

/// Passes all rows of the writer's node to the writer.
using RowSupplier = std::function<void(RowWriter&)>;

/// Writes the elements of `shape` in order, and calls `supply_rows` at each outermost node of rows. Only a
/// shape with nested rows needs `make_inner_rows`.
void write_mapped_document(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                           const RowSupplier& supply_rows, const InnerRowsMaker& make_inner_rows = {});

}  // namespace sqlxml
