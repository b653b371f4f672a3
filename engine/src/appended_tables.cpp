#include "engine/src/appended_tables.hpp"

#include <algorithm>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/inferred_shape.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/document/internal/survey.hpp"

namespace sqlxml {
namespace {

bool is_made_up(const std::string& column) {
  return column == document::number_column || column == document::position_column;
}

}  // namespace

bool AppendedTables::load(DocumentInput& input) {
  const ImportOptions& options = loader_.options();
  const InferredShape shape(input, options.input, [&](std::span<const std::string> path) {
    // --table names the table of a document that has only one, and that table's element is the root.
    return options.table && path.size() > 1 ? nullptr : existing_table(path);
  });
  if (!shape.has_found_table() && shape.root_name() == "table" && !options.table) {
    throw Error("the document has no name for its table; --table names one", sqlstate::syntax_or_access_error,
                {.file = input.bytes().name()});
  }
  if (!shape.has_found_table() || !fits(input, shape)) return false;

  const auto read_rows = [&](const BatchHandler& on_rows) {
    read(
        *input.make_reader(ControlReferences::read), input.format(), shape,
        [&](auto path) -> const Table& { return enter_table(path); }, on_rows);
  };
  // A table is finished inside one of the reader's events, where a late error of a second thread would get
  // the reader's position.
  loader_.load(read_rows, RowLoader::Threads::one);
  return true;
}

/// Tries the start of the document. Only a fault in its structure counts, since a bad value is bad in any
/// layout.
bool AppendedTables::fits(DocumentInput& input, const InferredShape& shape) {
  // A table with made-up columns came from two passes. Only an export of it has values for them.
  bool awaits_made_up_values = false;
  const auto table_at = [&](std::span<const std::string> path) -> const Table& {
    const Table& table = required_table(path);
    if (std::ranges::any_of(table.columns, is_made_up, &Column::name)) awaits_made_up_values = true;
    return table;
  };
  try {
    bool has_rows = false;
    read_sample(input, loader_.options().input, [&](XmlReader& reader) {
      read(reader, input.format(), shape, table_at, [&](const Table&, RowBatch&) { has_rows = true; });
    });
    return has_rows || !awaits_made_up_values;
  } catch (const Error& error) {
    const Diagnostic& fault = error.diagnostic();
    if (fault.sqlstate == sqlstate::null_not_allowed) return !awaits_made_up_values;
    return fault.sqlstate != sqlstate::invalid_xml_document &&
           fault.sqlstate != sqlstate::syntax_or_access_error;
  }
}

void AppendedTables::read(XmlReader& reader, Format format, const InferredShape& shape,
                          const TableMaker& table_at, const BatchHandler& on_rows) const {
  const auto make_node = [&](std::string_view xml_name, std::span<const std::string> path) {
    if (!shape.is_table(path)) return ShapeNode{std::string(xml_name), Wrapper{}};
    return shape.node_for_table(xml_name, table_at(path));
  };
  const ReadOptions options{.mapping = {.binary = loader_.options().binary,
                                        .target_namespace = shape.root_namespace(),
                                        .binxml1_dates = format == Format::binxml},
                            .make_missing_node = make_node,
                            .read_foreign_value = read_postgres_xml_text};
  read_mapped_document(reader, DocumentShape{}, options, on_rows);
}

/// The target's table for the element at the end of `path`, or null. Its parent is taken for its schema.
const Table* AppendedTables::existing_table(std::span<const std::string> path) {
  loader_.finish_table();  // PostgreSQL takes no query on a connection in the middle of a COPY.
  Target& target = loader_.target();
  const ImportOptions& options = loader_.options();
  const std::string schema = path.size() > 1 ? path[path.size() - 2] : "";
  const QualifiedName wanted = requested_name({{}, schema, path.back()}, options);
  const QualifiedName name =
      target.place(wanted, options.schema ? Placement::as_named : Placement::or_existing);
  if (const auto known = existing_.find(name); known != existing_.end()) return &known->second;
  std::optional<Table> table = target.find(name);
  if (!table) return nullptr;
  if (schema == sqlite_schema_name && !table->columns.empty() &&
      !has_column(target, *table, exported_rowid)) {
    table->columns.insert(table->columns.begin(), {std::string(exported_rowid), IntegerType{.bits = 64}});
    without_rowid_.insert(name);
  }
  return &existing_.emplace(name, *table).first->second;
}

const Table& AppendedTables::required_table(std::span<const std::string> path) {
  if (const Table* table = existing_table(path)) return *table;
  throw Error("there is no table " + quote_name(path.back()) + "; --xsd lets it be created",
              sqlstate::syntax_or_access_error);
}

/// The same, for a table that is about to get rows. It gets its Destination the first time.
const Table& AppendedTables::enter_table(std::span<const std::string> path) {
  const Table& table = required_table(path);
  if (loader_.destination_of(table) != nullptr) return table;

  // In a document of several tables, a view repeats the rows of the others, and any order is possible.
  const bool is_one_of_several = path.size() > 1;
  const bool is_skipped = table.kind == TableKind::view && is_one_of_several;
  loader_.add(
      table,
      {.table = table, .is_skipped = is_skipped, .must_warn_of_rowids = without_rowid_.contains(table.name)});
  const DiagnosticHandler& on_warning = loader_.options().on_warning;
  if (is_skipped) {
    warn(on_warning, skipped_view_warning(table));
    return table;
  }
  for (const Diagnostic& warning : table.warnings) warn(on_warning, warning);
  if (is_one_of_several) loader_.target().defer_foreign_keys(table);
  return table;
}

}  // namespace sqlxml
