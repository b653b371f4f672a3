#include "engine/src/import_job.hpp"

#include <algorithm>

#include "base/internal/messages.hpp"
#include "base/internal/named_text.hpp"
#include "engine/src/open_target.hpp"
#include "engine/src/template_target.hpp"
#include "schema/internal/declarations.hpp"
#include "sources/script/internal/script_target.hpp"

namespace sqlxml {
namespace {

bool has_composite_columns(const MappedObject& object) {
  return std::ranges::any_of(object.tables, [](const Table& table) {
    return std::ranges::any_of(
        table.columns, [](const Column& column) { return column.type.is<RowType, CollectionType>(); });
  });
}

bool compiles(const XsdText& xsd) {
  try {
    NamedText text(xsd.text, xsd.name);
    const Declarations declarations(text, XsdFiles::local);
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool is_for_existing_tables(const ImportOptions& options) {
  if (!options.shape || options.if_exists != IfExists::append) return false;
  const ParsedTemplate parsed = read_template(options.shape->text, options.shape->name);
  return !document::has_labelled_rows(element_name_of(parsed.root.plain, {}));
}

}  // namespace

/// `read_xsd` knows all of SQL's types, but only the standard's layouts and the values that SQL allows.
ImportSchema ImportSchema::read(const std::filesystem::path& path, const ImportOptions& options) {
  XsdText xsd = XsdText::read(path);
  NamedText for_names(xsd.text, xsd.name);
  const XsdOrigin origin = origin_of_xsd(for_names);
  std::vector<Diagnostic> warnings;
  std::optional<XsdMapping> mapping;
  try {
    NamedText text(xsd.text, xsd.name);
    mapping = read_xsd(text, [&](const Diagnostic& warning) { warnings.push_back(warning); });
  } catch (const Error&) {
    if (origin == XsdOrigin::annotated_export || (origin == XsdOrigin::standard_names && !compiles(xsd)))
      throw;
    return {.xsd = std::move(xsd)};
  }
  const MappedObject& object = mapping->object;
  // Existing tables may have columns of a row type, where new ones get a column for each field.
  const bool may_have_row_types = options.if_exists == IfExists::append && has_composite_columns(object);
  // PostgreSQL reserves the schemas pg_*.
  if (origin == XsdOrigin::other && object.scope != Scope::catalog && !may_have_row_types && compiles(xsd))
    return {.xsd = std::move(xsd), .sql_schema = object.schema.starts_with("pg_") ? "" : object.schema};
  for (const Diagnostic& warning : warnings) warn(options.on_warning, warning);
  return {.mapping = std::move(mapping)};
}

ImportJob::ImportJob(std::string_view target, ImportSchema schema, const ImportOptions& options)
    : existence_(Existence::known) {
  const auto open = [&](const DiagnosticHandler& on_warning) {
    return open_target(target, options.schema, on_warning);
  };
  if (schema.mapping || schema.xsd || !is_for_existing_tables(options)) {
    start(open, std::move(schema), options);
    return;
  }
  const TemplateTarget by_template(target, options);
  shape_ = by_template.bind(loader_.emplace(open, options).target(), mapping_.emplace());
  use_known_shape(Unmentioned::pass_over);
}

ImportJob::ImportJob(Sink& script, ImportSchema schema, const ImportOptions& options)
    : existence_(Existence::unknown) {
  start([&](const DiagnosticHandler& on_warning) { return script::open_target(script, on_warning); },
        std::move(schema), options);
}

void ImportJob::start(const TargetOpener& open, ImportSchema schema, const ImportOptions& options) {
  const bool has_xsd = schema.mapping || schema.xsd;
  if (has_xsd && options.shape) throw Error::usage("an import takes --xsd or --shape, not both");
  loader_.emplace(open, options);
  if (schema.mapping) {
    shape_ = shape_of(mapping_.emplace(std::move(*schema.mapping)));
    return use_known_shape(Unmentioned::refuse);
  }
  if (!has_xsd && !options.shape && options.if_exists == IfExists::append) appended_.emplace(*loader_);
  surveyed_.emplace(*loader_, std::move(schema.xsd), std::move(schema.sql_schema));
}

void ImportJob::use_known_shape(Unmentioned unmentioned) {
  loader_->add_all(mapping_->object, shape_, existence_);
  const auto last_number = [this](const Table& table, const Column& column) {
    const Table& placed = loader_->destination_of(table)->table;
    return loader_->target().greatest_number(
        placed.name, placed.columns[static_cast<std::size_t>(&column - table.columns.data())].name);
  };
  rows_.emplace(
      shape_, ShapedReadOptions{mapping_->options, unmentioned, loader_->options().on_warning, last_number});
}

void ImportJob::load(ByteSource& document, const std::filesystem::path& path) {
  const InputOptions& options = loader_->options().input;
  if (rows_)
    return loader_->load([&](const BatchHandler& on_rows) { rows_->read(document, options, on_rows); });
  // Once a document waits for the last, so must those after it, to keep their order.
  if (!appended_ || !surveyed_->documents().empty()) return surveyed_->documents().add(document, path);
  DocumentInput input(document, options);
  if (!appended_->load(input)) surveyed_->documents().add(input.bytes(), path, input.format());
}

ImportSummary ImportJob::commit() {
  if (rows_) loader_->load([&](const BatchHandler& on_rows) { rows_->finish(on_rows); });
  if (surveyed_) surveyed_->finish(existence_);
  return loader_->commit();
}

}  // namespace sqlxml
