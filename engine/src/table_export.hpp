#pragma once

#include <cstddef>

#include "mapping/internal/row_writer.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// Reads the table of `rows` from the source, and passes this shard's rows to `rows`, which writes to `out`.
/// It uses several threads where the source and the format allow that; see parallel_export.hpp.
///
/// A table that the source cannot divide goes whole to one shard. The shards take such tables in turn, by
/// `table_number`, which counts the document's tables from 0.
void export_table(Source& source, std::size_t table_number, RowWriter& rows, SplicingWriter& out,
                  const ExportOptions& options);

}  // namespace sqlxml
