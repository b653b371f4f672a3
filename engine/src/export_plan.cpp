#include "engine/src/export_plan.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/clr_values.hpp"
#include "engine/src/key_check.hpp"
#include "engine/src/nested_rows.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/shape_options.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/read_ahead.hpp"

namespace sqlxml {
namespace {

void drop_foreign_keys(Table& table) {
  for (const ForeignKey& key : table.foreign_keys)
    table.warnings.push_back(
        key_warning(table, "foreign key", key.columns, "its parent may be in another shard"));
  table.foreign_keys.clear();
}

/// Reads the template, if there is one, and takes its namespace.
std::optional<ParsedTemplate> take_template(ExportOptions& options) {
  const ShapeOptions& shape = options.shape;
  if (!shape.from_template) return std::nullopt;
  if (shape.attributes || shape.root || shape.row || !shape.nest.empty() || options.mapping.forest)
    throw Error::usage(
        "a template gives the whole shape; leave out --attributes, --root, --row, --nest and --forest");
  ParsedTemplate parsed = read_template(shape.from_template->text, shape.from_template->name);
  std::string& target = options.mapping.target_namespace;
  if (!target.empty() && target != parsed.target_namespace())
    throw Error::usage("a template declares its own namespaces; leave out --namespace");
  target = parsed.target_namespace();
  try {
    check_options(options.mapping);
  } catch (const Error& error) {
    throw Error(error.diagnostic().message, sqlstate::syntax_or_access_error,
                template_position(parsed.outside, parsed.root.plain));
  }
  return parsed;
}

/// Whether some of `columns` were in `whole`, and are not in `table`.
bool has_lost_column(const Table& table, const Table& whole, std::span<const std::string> columns) {
  return places_of(table, columns).empty() && !places_of(whole, columns).empty();
}

}  // namespace

void add_declared_keys(Source& source, std::span<Table> tables) {
  if (InternalSource* internal = InternalSource::of(source)) {
    internal->add_declared_keys(tables);
  } else {
    source.add_keys(tables);
  }
}

ExportPlan::ExportPlan(Source& source, ExportOptions& options) {
  const std::optional<ParsedTemplate> parsed = take_template(options);
  is_from_template_ = parsed.has_value();
  selected_ = parsed ? select_tables(source, *parsed, options.selection, options.on_warning)
                     : select_tables(source, options.selection, options.on_warning);
  std::vector<Table>& tables = selected_.object.tables;
  apply_column_types(tables, options.column_types);
  source.prepare(tables);
  drop_left_out_tables(tables, options.on_warning);
  if (tables.empty())
    warn(options.on_warning, {"there is no table to export", std::string(sqlstate::warning)});

  build_shape(source, parsed ? &*parsed : nullptr, options);
  if (options.mapping.keys && !stored_tables().empty()) {
    warn_of_excluded_parents(source);
    source.add_keys(stored_tables());
  }
  if (options.shard.count > 1) std::ranges::for_each(tables, drop_foreign_keys);
  narrow();

  const TableReader reader(source, whole_tables_, options.on_warning);
  for (const RowsPath& path : rows_paths(shape_))
    reader.try_users_sql(path.rows(), template_position(shape_, path.node()));
  // A fragment has no root element to declare keys on, so its XSD has none.
  if (options.mapping.keys && !is_fragment(shape_)) check_keys(reader, options);
  for (const Table& table : object_.tables) {
    for (const Diagnostic& warning : table.warnings) warn(options.on_warning, warning);
  }
}

/// The selected tables that are not queries.
std::span<Table> ExportPlan::stored_tables() {
  std::vector<Table>& tables = selected_.object.tables;
  return {tables.begin(), std::ranges::find(tables, TableKind::query, &Table::kind)};
}

/// Joins need the declared keys. Those are taken off the tables again, since an XSD may have only keys that
/// hold.
void ExportPlan::build_shape(Source& source, const ParsedTemplate* parsed, const ExportOptions& options) {
  const bool has_joins = parsed != nullptr || !options.shape.nest.empty();
  const std::span<Table> tables = has_joins ? stored_tables() : std::span<Table>();
  const std::vector<Table> without_keys(tables.begin(), tables.end());
  if (!tables.empty()) add_declared_keys(source, tables);
  if (parsed != nullptr) {
    shape_by_template(*parsed, options);
  } else {
    shape_by_options(options);
  }
  std::ranges::copy(without_keys, tables.begin());

  if (options.selection.query) return;  // Its conditions have become part of it.
  for (const auto& entry : conditions_of(selected_, options.selection.where)) {
    if (entry.first->kind == TableKind::query)
      throw Error::usage("--where cannot filter a template's query; use sql:where");
    for_each_rows(shape_, [&](ShapeNode& node, const ShapeNode*) {
      Rows& rows = std::get<Rows>(node.role);
      if (rows.table == entry.first) rows.where = both_conditions(rows.where, entry.second);
    });
  }
}

void ExportPlan::shape_by_options(const ExportOptions& options) {
  const std::vector<Table>& tables = selected_.object.tables;
  shape_ = standard_shape(selected_.object, options.mapping);
  exclude_columns(shape_, excluded_columns(tables, options.selection.excluded_columns, options.on_warning));
  if (options.shape.attributes) make_attributes(shape_);
  if (!options.shape.nest.empty()) {
    nest_tables(shape_, options.shape.nest, tables, selected_.search_path, options.mapping);
    choose_keys(shape_);
  }
  if (options.shape.row) rename_rows(shape_, *options.shape.row);
  if (options.shape.root) rename_root(shape_, *options.shape.root);
}

void ExportPlan::shape_by_template(const ParsedTemplate& parsed, const ExportOptions& options) {
  const std::vector<Table>& tables = selected_.object.tables;
  shape_ = bind_template(parsed, [&](const RowsRequest& request) -> const Table& {
    return tables[selected_.requested.at(&request)];
  });
  const auto excluded = excluded_columns(tables, options.selection.excluded_columns, options.on_warning);
  for (const RowsPath& path : rows_paths(shape_)) {
    for (const std::size_t column : columns_in(path.node())) {
      if (!excluded.contains({&path.table(), column})) continue;
      throw Error(fmt::format("the template has the column {}, which is excluded",
                              quote_name(path.table().columns[column].name)),
                  sqlstate::syntax_or_access_error, template_position(shape_, path.node()));
    }
  }
}

/// A source lists no foreign key to a table that is not exported, so it is asked with the excluded ones too.
void ExportPlan::warn_of_excluded_parents(Source& source) {
  if (selected_.excluded.empty()) return;
  const std::span<Table> tables = stored_tables();
  std::vector<Table> all(tables.begin(), tables.end());
  std::ranges::copy_if(selected_.excluded, std::back_inserter(all),
                       [](const Table& table) { return !table.columns.empty(); });
  add_declared_keys(source, all);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    for (const ForeignKey& key : all[i].foreign_keys) {
      if (std::ranges::find(selected_.excluded, key.parent, &Table::name) == selected_.excluded.end())
        continue;
      tables[i].warnings.push_back(key_warning(tables[i], "foreign key", key.columns,
                                               "the table " + quote_name(key.parent.local) + " is excluded"));
    }
  }
}

/// Drops the columns that the shape does not use, with their warnings and their keys.
void ExportPlan::narrow() {
  const MappedObject& whole = selected_.object;
  object_ = {whole.scope, whole.catalog, whole.schema, narrow_tables(shape_, whole.tables)};
  for (std::size_t i = 0; i < whole.tables.size(); ++i)
    whole_tables_[&object_.tables.at(i)] = &whole.tables[i];
  const KeyCollector by_name(object_.tables);
  for (Table& table : object_.tables) {
    const auto is_lost = [&](const Table& own, std::span<const std::string> columns) {
      return has_lost_column(own, *whole_tables_.at(&own), columns);
    };
    const auto leave_out = [&](std::string_view kind, std::span<const std::string> columns) {
      table.warnings.push_back(key_warning(table, kind, columns, "it needs a column that is not exported"));
      return true;
    };
    std::erase_if(table.warnings, [&](const Diagnostic& warning) {
      return is_lost(table, {&warning.position.column_name, 1});
    });
    std::erase_if(table.unique_keys, [&](const UniqueKey& key) {
      return is_lost(table, key.columns) &&
             leave_out(key.is_primary ? "primary key" : "unique key", key.columns);
    });
    std::erase_if(table.foreign_keys, [&](const ForeignKey& key) {
      const Table* parent = by_name.find(key.parent);
      const bool has_lost_parent = parent != nullptr && is_lost(*parent, key.parent_columns);
      return (has_lost_parent || is_lost(table, key.columns)) && leave_out("foreign key", key.columns);
    });
  }
}

/// A source vouches only for whole tables. A filter or a template may leave out the parent of a row.
void ExportPlan::check_keys(const TableReader& reader, const ExportOptions& options) {
  const std::vector<RowsPath> paths = rows_paths(shape_);
  std::map<const Table*, RowChoice> choices;
  for (const RowsPath& path : paths) choices[&path.table()] = {path.rows().where};
  const InternalSource* internal = InternalSource::of(reader.source());
  const auto is_vouched_for = [&](const Table& table, const Column& column) {
    return !is_from_template_ && choices.at(&table).is_whole_table() &&
           (internal == nullptr || internal->vouches_for_keys_on(table, column));
  };

  // Options put each row that passes the filter in the document once. For a template, only a walk can tell.
  NestedRows nested(shape_, reader, options);
  const auto scan = [&](const Table& table, const RowVisitor& visit) {
    if (is_from_template_) return nested.for_each_row_of(table, visit);
    const std::unique_ptr<RowReader> rows =
        decode_clr_columns(reader.open(table, choices.at(&table)), table, 0, InvalidValues::null);
    for_each_batch(*rows, table.columns.size(), [&](const RowBatch& batch) {
      for (std::size_t i = 0; i < batch.row_count(); ++i) visit(batch.row(i));
    });
  };
  drop_broken_keys(object_.tables, {scan, is_vouched_for, repeated_tables(paths)}, options.mapping);
}

const DocumentShape& ExportPlan::writable_shape() const {
  if (!is_from_template_) check_writable(object_);
  return shape_;
}

std::string ExportPlan::name_in_template(const Table& table) const {
  return selected_.shared_names.contains(to_upper(table.name.local)) ? qualified_as_typed(table.name)
                                                                     : name_as_typed(table.name.local);
}

}  // namespace sqlxml
