#include "engine/src/load_plan.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml {
namespace {

/// A set of names that must be distinct in the target, such as one table's columns. A target may cut long
/// names or ignore letter case, so names that are distinct in the document can collide there.
class UniqueNames {
 public:
  UniqueNames(const Target& target, std::string_view kind, const DiagnosticHandler& on_warning)
      : target_(target), kind_(kind), on_warning_(on_warning) {}

  /// Returns the name as the target keeps it. `label` identifies the object in errors. Throws if an object
  /// with another label has claimed the same name.
  std::string claim(const std::string& name, const std::string& label) {
    if (name.find('\0') != std::string::npos)
      throw Error(fmt::format("the {} {} has U+0000 in its name", kind_, label),
                  sqlstate::syntax_or_access_error);
    const auto [entry, is_new] = labels_.try_emplace(
        is_one_of(kind_, "schema table") ? target_.folded_table_name(name) : target_.folded_name(name),
        label);
    if (entry->second != label) {
      throw Error(fmt::format("the {}s {} and {} would have one name in {}", kind_, entry->second, label,
                              target_.product()),
                  sqlstate::syntax_or_access_error);
    }
    std::string kept = target_.kept_name(name);
    if (is_new && kept != name) {
      warn(on_warning_, {fmt::format("{} cuts the name of the {} {} to {}", target_.product(), kind_, label,
                                     quote_name(kept)),
                         std::string(sqlstate::warning)});
    }
    return kept;
  }

  std::string claim(const std::string& name) { return claim(name, quote_name(name)); }

 private:
  const Target& target_;
  std::string_view kind_;
  const DiagnosticHandler& on_warning_;
  std::map<std::string, std::string> labels_;
};

/// An XSD does not mark SQLite's rowid, so it is known by its name, its place and SQLite's name for a schema.
bool starts_with_rowid(const Table& table) {
  if (table.name.schema != sqlite_schema_name || table.columns.size() < 2) return false;
  const Column& first = table.columns.front();
  return first.name == exported_rowid && first.type.is<IntegerType>() &&
         first.nullability == Nullability::nullable;
}

class Planner {
 public:
  Planner(Target& target, const ImportOptions& options)
      : target_(target), options_(options), schemas_(target, "schema", options.on_warning) {}

  /// The table under the target's names.
  Table placed(const Table& source) {
    Table table = source;
    const QualifiedName wanted = requested_name(source.name, options_);
    table.name = place(source.name);
    if (!table.name.schema.empty()) schemas_.claim(wanted.schema);
    const std::string label = source.name.schema.empty()
                                  ? quote_name(wanted.local)
                                  : quote_name(source.name.schema) + "." + quote_name(wanted.local);
    tables_.try_emplace(table.name.schema, target_, "table", options_.on_warning)
        .first->second.claim(wanted.local, label);
    with_position({.table = wanted.local}, [&] {
      UniqueNames columns(target_, "column", options_.on_warning);
      for (Column& column : table.columns) {
        column.name = columns.claim(column.name);
        column.type = placed(column.type);
      }
    });
    for (UniqueKey& key : table.unique_keys) keep_names(key.columns);
    for (ForeignKey& key : table.foreign_keys) {
      keep_names(key.columns);
      keep_names(key.parent_columns);
      key.parent = place(key.parent);
    }
    return table;
  }

  /// Gives the columns the names that the existing table has for them, which may differ in letter case. It is
  /// an error if the table lacks one, unless that is SQLite's rowid.
  void match_columns(Destination& destination, const Table& source, const Table& existing) const {
    Table& table = destination.table;
    const bool drops_rowid = starts_with_rowid(source) && !has_column(target_, existing, exported_rowid);
    destination.must_warn_of_rowids = drops_rowid;
    std::map<std::string, std::string> names;
    for (const Column& column : existing.columns) names[target_.folded_name(column.name)] = column.name;
    for (Column& column : std::span(table.columns).subspan(drops_rowid ? 1 : 0)) {
      const auto found = names.find(target_.folded_name(column.name));
      if (found == names.end()) {
        throw Error(
            "the existing table has no such column" + did_you_mean(column.name, column_names(existing)),
            sqlstate::syntax_or_access_error, position_of(table, column));
      }
      column.name = found->second;
    }
  }

 private:
  QualifiedName place(const QualifiedName& name) const {
    const bool may_search = options_.if_exists == IfExists::append && !options_.schema;
    return target_.place(requested_name(name, options_),
                         may_search ? Placement::or_existing : Placement::as_named);
  }

  SqlType placed(const SqlType& type) const {
    if (const auto* list = type.as<CollectionType>())
      return CollectionType{list->kind, placed(list->element), list->max_elements};
    if (const auto* named = type.as<NamedType>()) {
      NamedType result{named->kind, named->name, placed(named->base)};
      if (options_.schema && named->kind != NamedType::Kind::native) result.name.schema = *options_.schema;
      if ((result.name.schema + result.name.local).find('\0') != std::string::npos)
        throw Error("a type has U+0000 in its name", sqlstate::syntax_or_access_error);
      return result;
    }
    if (!type.is<RowType>() || !target_.has_row_types()) return type;
    RowType row = *type.as<RowType>();
    UniqueNames fields(target_, "field", options_.on_warning);
    for (Field& field : row.fields) field = {fields.claim(field.name), placed(field.type)};
    return row;
  }

  void keep_names(std::vector<std::string>& names) const {
    for (std::string& name : names) name = target_.kept_name(name);
  }

  Target& target_;
  const ImportOptions& options_;
  UniqueNames schemas_;
  std::map<std::string, UniqueNames> tables_;  ///< By schema.
};

}  // namespace

Diagnostic skipped_view_warning(const Table& view) {
  return {"the view exists, so its rows are passed over",
          std::string(sqlstate::warning),
          {.table = view.name.local}};
}

bool has_column(const Target& target, const Table& table, std::string_view name) {
  return std::ranges::any_of(table.columns, [&](const Column& column) {
    return target.folded_name(column.name) == target.folded_name(name);
  });
}

QualifiedName requested_name(const QualifiedName& name, const ImportOptions& options) {
  return {{},
          options.schema.value_or(name.schema),
          options.table.value_or(name.local.empty() ? "table" : name.local)};
}

std::map<const Table*, Destination> prepare_tables(const MappedObject& object, Target& target,
                                                   Existence existence, const ImportOptions& options) {
  if (options.table && object.tables.size() != 1)
    throw Error::usage(
        fmt::format("--table needs a document of one table, and this has {}", object.tables.size()));
  Planner planner(target, options);
  std::map<const Table*, Destination> destinations;
  std::vector<Table> to_drop;
  std::vector<Table> to_create;
  for (const Table& source : object.tables) {
    Destination& destination = destinations[&source] = {planner.placed(source)};
    Table& table = destination.table;
    const std::optional<Table> existing = target.find(table.name);
    if (!existing && (existence == Existence::known || options.if_exists == IfExists::fail)) {
      to_create.push_back(table);
    } else if (options.if_exists == IfExists::fail) {
      throw Error("it exists already; --if-exists append or replace says what to do",
                  sqlstate::syntax_or_access_error, {.table = table.name.local});
    } else if (existing && existing->kind == TableKind::view && source.kind == TableKind::view) {
      destination.is_skipped = true;
      warn(options.on_warning, skipped_view_warning(table));
    } else if (options.if_exists == IfExists::replace) {
      to_drop.push_back(table);
      to_create.push_back(table);
    } else if (existing) {
      planner.match_columns(destination, source, *existing);
      if (object.tables.size() > 1) target.defer_foreign_keys(table);
    }
  }
  target.drop(to_drop);
  target.create(to_create);
  return destinations;
}

}  // namespace sqlxml
