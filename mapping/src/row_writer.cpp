#include "mapping/internal/row_writer.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {

RowWriter::RowWriter(const ShapeNode& rows, const MappingOptions& options, SplicingWriter& out,
                     std::size_t depth, std::span<const Attribute> attributes)
    : node_(rows),
      table_(rows.table()),
      options_(options),
      out_(out.events()),
      row_name_(options.target_namespace, {}, rows.name),
      depth_(depth),
      attributes_(attributes),
      lines_(options),
      losses_(table_.columns.size()) {
  for (const ShapeNode& child : rows.children) {
    const std::size_t index = child.column_index();
    const Column& column = table_.columns.at(index);
    const NullForm null_form = may_be_null(column, options) ? null_form_of(options) : NullForm::forbidden;
    std::unique_ptr<ElementWriter> writer =
        with_position({.table = table_label(table_), .column_name = column.name}, [&] {
          return ElementWriter::plan(child.name, column.type, null_form,
                                     {options, losses_[index], depth + 1});
        });
    writer->bind_to(out);
    columns_.push_back({index, std::move(writer)});
  }
}

void RowWriter::write(const RowBatch& batch) {
  if (batch.column_count() != table_.columns.size())
    throw Error::usage("a batch does not have its table's columns");
  // This is outside the loop so that an error can name the column. After a row, it is at the end.
  auto column = columns_.begin();
  try {
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      const std::span<const Value> values = batch.row(row);
      if (depth_ > 0) lines_.start_line(out_, depth_);
      out_.start_element(row_name_, attributes_);
      for (column = columns_.begin(); column != columns_.end(); ++column)
        column->writer->write(values[column->index], out_);
      if (!columns_.empty()) lines_.start_inner_line(out_, depth_);
      out_.end_element();
      if (depth_ == 0) lines_.start_line(out_, 0);
      ++row_count_;
    }
  } catch (Error& error) {
    error.locate({.table = table_label(table_),
                  .row = row_count_ + 1,
                  .column_name = column == columns_.end() ? "" : table_.columns[column->index].name});
    throw;
  }
}

std::optional<std::vector<const Name*>> RowWriter::names() const {
  std::vector<const Name*> names{&row_name_};
  for (const PlannedColumn& column : columns_) {
    if (!column.writer->list_names(names)) return std::nullopt;
  }
  return names;
}

void RowWriter::add_losses_of(const RowWriter& other) {
  for (std::size_t i = 0; i < losses_.size(); ++i) {
    losses_[i].replaced += other.losses_[i].replaced;
    losses_[i].nulled += other.losses_[i].nulled;
  }
}

void RowWriter::report_losses(const DiagnosticHandler& on_warning) const {
  for (std::size_t i = 0; i < losses_.size(); ++i) {
    const auto report = [&](std::uint64_t count, std::string_view what) {
      if (count == 0) return;
      warn(on_warning, {fmt::format("{} value(s) {}", count, what),
                        std::string(sqlstate::warning),
                        {.table = table_label(table_), .column_name = table_.columns[i].name}});
    };
    report(losses_[i].replaced, "had characters replaced by U+FFFD");
    report(losses_[i].nulled, fmt::format("did not fit {} and became null", to_sql(table_.columns[i].type)));
  }
}

}  // namespace sqlxml
