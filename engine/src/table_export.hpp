#pragma once

#include <cstddef>

#include "engine/src/nested_rows.hpp"
#include "mapping/internal/row_writer.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// Reads the table of `rows` from the source, and passes this shard's rows to `rows`, which writes to `out`.
/// It uses several threads where the source and the format allow that; see parallel_export.hpp.
///
/// Filtered or nested rows, and a table that the source cannot divide, go whole to one shard. `table_number`
/// counts the document's outermost nodes of rows from 0.
void export_table(Source& source, NestedRows& nested, std::size_t table_number, RowWriter& rows,
                  SplicingWriter& out, const ExportOptions& options);

/// The shards take such tables in turn.
inline bool is_in_shard(std::size_t table_number, const Shard& shard) {
  return table_number % shard.count + 1 == shard.number;
}

}  // namespace sqlxml
