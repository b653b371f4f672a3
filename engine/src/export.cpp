#include "sqlxml/engine/export.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/export_plan.hpp"
#include "engine/src/jobs.hpp"
#include "engine/src/nested_rows.hpp"
#include "engine/src/table_export.hpp"
#include "engine/src/writing.hpp"
#include "mapping/internal/document_writer.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/internal/xsd_writer.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml {

Export::Export(Source& source, ExportOptions options) : source_(source), options_(std::move(options)) {
  check_options(options_.mapping);
  if (options_.shard.number < 1 || options_.shard.number > options_.shard.count)
    throw Error::usage("a shard is K/N, with K from 1 to N");
  options_.jobs = job_count(options_.jobs);

  if (InternalSource* internal = InternalSource::of(source)) {
    internal->allow_jobs(options_.jobs);
    internal->expect_invalid_values(options_.mapping.invalid_values);
  }
  if (options_.output.binxml_version == BinXmlVersion::v1) options_.mapping.binxml1_dates = true;
  plan_ = std::make_shared<const ExportPlan>(source, options_);
}

const MappedObject& Export::object() const { return plan_->object(); }

void Export::write_xsd(Sink& sink) const {
  sqlxml::write_xsd(plan_->writable_shape(), options_.mapping, sink, options_.on_warning);
}

void Export::write_template(Sink& sink) const {
  const auto name_of = [&](const Table& table) { return plan_->name_in_template(table); };
  sqlxml::write_template(plan_->writable_shape(), options_.mapping, {name_of}, sink);
}

ExportSummary Export::write_document(Sink& sink) const {
  ExportSummary summary{.tables = object().tables.size()};
  write_whole(sink, options_.output, Version1Dates::same_value, [&](SplicingWriter& out) {
    const DocumentShape& shape = plan_->writable_shape();
    const TableReader reader(source_, plan_->whole_tables(), options_.on_warning);
    NestedRows nested(shape, reader, options_);
    // All levels are read first, so that a cycle or a bad join is found before any row is written.
    std::size_t number = 0;
    for (const RowsPath& path : rows_paths(shape)) {
      if (path.outer() == nullptr && is_in_shard(number++, options_.shard)) nested.load(path.node());
    }

    number = 0;
    const auto supply_rows = [&](RowWriter& rows) {
      with_position({.table = table_label(rows.table())},
                    [&] { export_table(source_, nested, number++, rows, out, options_); });
      if (is_fragment(shape) && (shape.declaration || shape.doctype) && rows.row_count() != 1) {
        throw Error(
            fmt::format(
                "the root element stands for {} rows, but an XML declaration or a DOCTYPE needs exactly "
                "one; choose one with --where, or put an element round them",
                rows.row_count()),
            sqlstate::invalid_xml_document, template_position(shape, shape.roots.front()));
      }
      rows.report_losses(options_.on_warning);
      summary.rows += rows.row_count() + rows.inner_row_count();
    };
    write_mapped_document(shape, options_.mapping, out, supply_rows,
                          [&] { return nested.make_inner_rows(); });
  });
  if (InternalSource* internal = InternalSource::of(source_)) {
    for (const Diagnostic& warning : internal->take_reading_warnings()) warn(options_.on_warning, warning);
  }
  return summary;
}

}  // namespace sqlxml
