#include "sqlxml/engine/export.hpp"

#include "base/src/messages.hpp"
#include "engine/src/clr_values.hpp"
#include "engine/src/selection.hpp"
#include "engine/src/writing.hpp"
#include "mapping/src/document_writer.hpp"
#include "mapping/src/layout.hpp"
#include "mapping/src/options.hpp"
#include "sources/src/read_ahead.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {
namespace {

void copy_rows(Source& source, const Table& table, RowWriter& rows, const ExportOptions& options) {
  const std::string label = table_label(table);
  const auto report_progress = [&] {
    if (options.on_progress) options.on_progress({label, rows.row_count()});
  };
  report_progress();
  for_each_batch(*decode_clr_columns(source.read_rows(table), table, options.mapping.invalid_values),
                 table.columns.size(), [&](const RowBatch& batch) {
                   rows.write(batch);
                   report_progress();
                 });
}

}  // namespace

Export::Export(Source& source, ExportOptions options) : source_(source), options_(std::move(options)) {
  check_options(options_.mapping);
  if (options_.output.binxml_version == BinXmlVersion::v1) options_.mapping.binxml1_dates = true;
  object_ = select_tables(source, options_.selection, options_.on_warning);
  apply_column_types(object_.tables, options_.column_types);
  source.prepare(object_.tables);
  if (options_.mapping.keys && !options_.selection.query) source.add_keys(object_.tables);
  for (const Table& table : object_.tables) {
    for (const Diagnostic& warning : table.warnings) warn(options_.on_warning, warning);
  }
}

void Export::write_xsd(Sink& sink) const {
  sqlxml::write_xsd(object_, options_.mapping, sink, options_.on_warning);
}

ExportSummary Export::write_document(Sink& sink) const {
  ExportSummary summary;
  write_whole(sink, options_.output, Version1Dates::same_value, [&](XmlWriter& out) {
    write_mapped_document(object_, options_.mapping, out, [&](const Table& table, RowWriter& rows) {
      with_position({.table = table_label(table)}, [&] { copy_rows(source_, table, rows, options_); });
      rows.report_losses(options_.on_warning);
      ++summary.tables;
      summary.rows += rows.row_count();
    });
  });
  return summary;
}

}  // namespace sqlxml
