#pragma once

#include "mapping/internal/document_writer.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// Passes a table's rows of this shard to `rows`, which writes to `out`. The bytes do not depend on the
/// number of jobs. A table that cannot be divided goes whole to one shard, chosen by `table_number`.
void export_table(Source& source, const Table& table, std::size_t table_number, RowWriter& rows,
                  XmlWriter& out, const ExportOptions& options);

}  // namespace sqlxml
