#include "mapping/internal/document_writer.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

bool holds_collection(const SqlType& type) {
  return type.as<CollectionType>() != nullptr || std::ranges::any_of(parts_of(type), holds_collection);
}

bool may_write_nil(const MappedObject& object, const MappingOptions& options) {
  const auto has_collection = [](const Table& table) {
    return std::ranges::any_of(table.columns, holds_collection, &Column::type);
  };
  return options.nulls == Nulls::nil || std::ranges::any_of(object.tables, has_collection);
}

class DocumentWriter {
 public:
  DocumentWriter(const MappedObject& object, const MappingOptions& options, XmlHandler& out,
                 const RowSupplier& supply_rows)
      : object_(object), options_(options), out_(out), supply_rows_(supply_rows), lines_(options) {
    if (may_write_nil(object, options))
      root_attributes_.push_back({&xsi_declaration_, Text(namespaces::xsi)});
  }

  void write() {
    const std::vector<SchemaLayout> schemas = lay_out(object_);
    if (object_.scope == Scope::catalog) open(element_name(object_.catalog, options_));
    for (const SchemaLayout& schema : schemas) {
      if (object_.scope != Scope::table) open(element_name(schema.name, options_));
      for (const Table* table : schema.tables) write_table(*table);
      if (object_.scope != Scope::table) close();
    }
    if (object_.scope == Scope::catalog) close();
  }

 private:
  void write_table(const Table& table) {
    if (!options_.forest) open(table_element_name(table, options_));
    RowWriter rows(table, options_, out_, depth_, attributes());
    supply_rows_(table, rows);
    is_empty_ = is_empty_ && rows.row_count() == 0;
    if (!options_.forest) close();
  }

  void open(std::string_view xml_name) {
    if (depth_ > 0) lines_.start_line(out_, depth_);
    out_.start_element(Name(options_.target_namespace, {}, xml_name), attributes());
    ++depth_;
    is_empty_ = true;
  }

  void close() {
    --depth_;
    // A type with no children allows no white space either.
    if (!std::exchange(is_empty_, false)) lines_.start_line(out_, depth_);
    out_.end_element();
    if (depth_ == 0) lines_.start_line(out_, 0);
  }

  std::span<const Attribute> attributes() const {
    return depth_ == 0 ? root_attributes_ : std::span<const Attribute>();
  }

  const MappedObject& object_;
  const MappingOptions& options_;
  XmlHandler& out_;
  const RowSupplier& supply_rows_;
  Lines lines_;
  Name xsi_declaration_ = Name::declaration_of("xsi");
  std::vector<Attribute> root_attributes_;
  std::size_t depth_ = 0;
  bool is_empty_ = true;  ///< Whether the innermost open element has no child yet.
};

}  // namespace

RowWriter::RowWriter(const Table& table, const MappingOptions& options, XmlHandler& out, std::size_t depth,
                     std::span<const Attribute> attributes)
    : table_(table),
      options_(options),
      out_(out),
      row_name_(options.target_namespace, {},
                options.forest ? table_element_name(table, options) : std::string(row_element)),
      depth_(depth),
      attributes_(attributes),
      lines_(options) {
  for (const Column& column : table.columns) {
    const NullForm null_form = may_be_null(column, options) ? null_form_of(options) : NullForm::forbidden;
    columns_.push_back(with_position({.table = table_label(table), .column_name = column.name}, [&] {
      return ElementWriter::plan(element_name(column.name, options), column.type, null_form,
                                 {options, losses_.emplace_back(), depth + 1});
    }));
    if (auto* writer = dynamic_cast<SplicingWriter*>(&out)) columns_.back()->bind_to(*writer);
  }
}

void RowWriter::write(const RowBatch& batch) {
  if (batch.column_count() != columns_.size())
    throw Error::usage("a batch does not have its table's columns");
  std::size_t column = 0;
  try {
    for (std::size_t row = 0; row < batch.row_count(); ++row, ++row_count_) {
      const std::span<const Value> values = batch.row(row);
      if (depth_ > 0) lines_.start_line(out_, depth_);
      out_.start_element(row_name_, attributes_);
      for (column = 0; column < values.size(); ++column) columns_[column]->write(values[column], out_);
      if (!values.empty()) lines_.start_inner_line(out_, depth_);
      out_.end_element();
      if (depth_ == 0) lines_.start_line(out_, 0);
    }
  } catch (Error& error) {
    error.locate({.table = table_label(table_),
                  .row = row_count_ + 1,
                  .column_name = column < columns_.size() ? table_.columns[column].name : ""});
    throw;
  }
}

std::optional<std::vector<const Name*>> RowWriter::names() const {
  std::vector<const Name*> names{&row_name_};
  const auto list = [&](const std::unique_ptr<ElementWriter>& column) { return column->list_names(names); };
  return std::ranges::all_of(columns_, list) ? std::optional(names) : std::nullopt;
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

void write_mapped_document(const MappedObject& object, const MappingOptions& options, XmlHandler& out,
                           const RowSupplier& supply_rows) {
  check_options(options);
  DocumentWriter(object, options, out, supply_rows).write();
}

}  // namespace sqlxml
