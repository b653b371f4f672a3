#include "sqlxml/engine/export.hpp"

#include "base/src/messages.hpp"
#include "engine/src/selection.hpp"
#include "engine/src/writing.hpp"
#include "mapping/src/document_writer.hpp"
#include "mapping/src/options.hpp"
#include "sources/src/read_ahead.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {
namespace {

void settle_types(Source& source, std::span<Table> tables, const ExportOptions& options) {
  const std::set<ColumnPlace> given = apply_column_types(tables, options.column_types);
  for (std::size_t t = 0; t < tables.size(); ++t) {
    std::vector<std::size_t> open_columns;
    for (std::size_t c = 0; c < tables[t].columns.size(); ++c) {
      if (!given.contains({t, c})) open_columns.push_back(c);
    }
    source.refine_types(tables[t], open_columns);
    for (const Diagnostic& warning : tables[t].warnings) warn(options.on_warning, warning);
  }
}

}  // namespace

Export::Export(Source& source, ExportOptions options) : source_(source), options_(std::move(options)) {
  check_options(options_.mapping);
  if (options_.output.binxml_version == BinXmlVersion::v1) options_.mapping.binxml1_dates = true;
  object_ = select_tables(source, options_.selection, options_.on_warning);
  settle_types(source, object_.tables, options_);
}

void Export::write_xsd(Sink& sink) const { sqlxml::write_xsd(object_, options_.mapping, sink); }

ExportSummary Export::write_document(Sink& sink) const {
  ExportSummary summary;
  write_whole(sink, options_.output, Version1Dates::same_value, [&](XmlWriter& out) {
    write_mapped_document(object_, options_.mapping, out, [&](const Table& table, RowWriter& rows) {
      for_each_batch(*source_.read_rows(table), table.columns.size(),
                     [&](const RowBatch& batch) { rows.write(batch); });
      rows.report_losses(options_.on_warning);
      ++summary.tables;
      summary.rows += rows.row_count();
    });
  });
  return summary;
}

}  // namespace sqlxml
