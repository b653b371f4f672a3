#include "engine/src/template_target.hpp"

#include <set>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/export_plan.hpp"
#include "engine/src/open_target.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

void refuse_tables_without_columns(const DocumentShape& shape) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  std::set<const Table*> used;
  for (const RowsPath& path : paths) {
    if (!columns_in(path.node()).empty()) used.insert(&path.table());
    if (!path.rows().join.columns.empty()) used.insert({&path.table(), &path.outer()->table()});
  }
  for (const RowsPath& path : paths) {
    if (used.contains(&path.table())) continue;
    throw Error("the template has no column of " + quote_name(table_label(path.table())) +
                    ", so there is nothing to load",
                sqlstate::syntax_or_access_error, template_position(shape, path.node()));
  }
}

}  // namespace

TemplateTarget::TemplateTarget(std::string_view location, const ImportOptions& options)
    : parsed_(read_template(options.shape->text, options.shape->name)), binary_(options.binary) {
  const std::unique_ptr<Source> source = open_target_as_source(location);
  Catalog catalog = source->catalog();
  // SQLite has only one schema, whatever the options say.
  const auto is_elsewhere = [&](const Table& table) {
    return options.schema && table.name.schema != *options.schema;
  };
  if (!std::ranges::all_of(catalog.tables, is_elsewhere)) std::erase_if(catalog.tables, is_elsewhere);

  std::map<std::size_t, std::size_t> known;
  for (const RowsRequest* request : parsed_.requests()) {
    const std::string name =
        options.table.value_or(request->table.value_or(table_name_for_query(request->element)));
    const std::size_t index = with_position(
        request->position, [&] { return resolve_template_table(name, catalog.tables, catalog.search_path); });
    const auto [entry, is_new] = known.emplace(index, tables_.size());
    if (is_new) tables_.push_back(catalog.tables[index]);
    places_[request] = entry->second;
    if (options.table && request->table != parsed_.requests().front()->table)
      throw Error::usage("--table needs a template of one table");
  }
  add_declared_keys(*source, tables_);
}

DocumentShape TemplateTarget::bind(Target& target, XsdMapping& mapping) const {
  std::vector<Table> tables = tables_;
  for (Table& table : tables) {
    const std::optional<Table> existing = target.find(target.place(table.name, Placement::as_named));
    if (!existing)
      throw Error("it has just been dropped", sqlstate::serialization_failure, {.table = table.name.local});
    table.columns = existing->columns;
    table.warnings = existing->warnings;
  }
  DocumentShape shape = bind_template(
      parsed_, [&](const RowsRequest& request) -> const Table& { return tables[places_.at(&request)]; });
  refuse_tables_without_columns(shape);
  mapping.object.tables = narrow_tables(shape, tables);
  mapping.options = {.binary = binary_, .target_namespace = parsed_.target_namespace()};
  for (Table& table : mapping.object.tables) {
    std::erase_if(table.warnings, [&](const Diagnostic& warning) {
      return find_column(table, warning.position.column_name) == nullptr;
    });
  }
  return shape;
}

}  // namespace sqlxml
