#include "sources/script/src/reading/model.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::script {
namespace {

SqlType substituted(const SqlType& type, const SqlType& old_type, const SqlType& new_type) {
  if (type == old_type) return new_type;
  if (const auto* named = type.as<NamedType>())
    return NamedType{named->kind, named->name, substituted(named->base, old_type, new_type)};
  if (const auto* list = type.as<CollectionType>()) {
    return CollectionType{list->kind, substituted(list->element, old_type, new_type), list->max_elements};
  }
  if (!type.is<RowType>()) return type;
  RowType row = *type.as<RowType>();
  for (Field& field : row.fields) field.type = substituted(field.type, old_type, new_type);
  return row;
}

}  // namespace

Model::Model(const Dialect& dialect, const ScriptOptions& options)
    : search_path{dialect.default_schema.empty() ? options.catalog_name
                                                 : std::string(dialect.default_schema)},
      zero_asks_for_identity(dialect.id == SqlDialect::mysql),
      dialect_(dialect),
      options_(options) {}

bool Model::reads_rows() const {
  const bool has_loose_types = dialect_.id == SqlDialect::sqlite || dialect_.id == SqlDialect::postgresql;
  return options_.wants_rows || (has_loose_types && options_.inspection == ValueInspection::on);
}

bool Model::reads_rows_of(const ScriptTable& table) const {
  if (table.is_ignored || !reads_rows()) return false;
  const auto is_array = [](const ScriptColumn& column) {
    return column.declared.type.underlying().is<CollectionType>();
  };
  return options_.wants_rows || dialect_.id == SqlDialect::sqlite ||
         std::ranges::any_of(table.columns, is_array);
}

void Model::warn(std::string message, Position position) const {
  sqlxml::warn(options_.on_warning,
               {std::move(message), std::string(sqlstate::warning), std::move(position)});
}

void Model::warn_once(const std::string& message, Position position) {
  if (warnings_given_.insert(message).second) warn(message, std::move(position));
}

QualifiedName Model::qualify(const WrittenName& name) const {
  const std::string& schema = name.schema.empty() ? search_path.front() : name.schema;
  // In a dialect that ignores case, a schema keeps the case in which it was first written.
  const std::string& spelling =
      schema_spellings_.emplace(key_of({.schema = schema}).first, schema).first->second;
  return {options_.catalog_name, spelling, name.local};
}

bool Model::is_same_name(std::string_view a, std::string_view b) const {
  return dialect_.folding == Folding::keep ? equal_ignoring_case(a, b) : a == b;
}

Model::Key Model::key_of(const QualifiedName& name) const {
  return dialect_.folding == Folding::keep ? Key(to_upper(name.schema), to_upper(name.local))
                                           : Key(name.schema, name.local);
}

template <class Map>
typename Map::iterator Model::look_up(Map& map, const WrittenName& name) const {
  for (const std::string& schema :
       name.schema.empty() ? std::span(search_path) : std::span(&name.schema, 1)) {
    if (const auto found = map.find(key_of({{}, schema, name.local})); found != map.end()) return found;
  }
  return map.end();
}

ScriptTable* Model::find_table(const WrittenName& name) {
  const auto found = look_up(table_index_, name);
  return found == table_index_.end() ? nullptr : &*found->second;
}

ScriptColumn* Model::find_column(ScriptTable& table, std::string_view name) const {
  const auto found = std::ranges::find_if(
      table.columns, [&](const ScriptColumn& column) { return is_same_name(column.name, name); });
  return found == table.columns.end() ? nullptr : &*found;
}

ScriptTable& Model::add_table(ScriptTable table) {
  has_had_tables_ = true;
  table.rows = spool.add_table();
  const auto added = tables_.insert(tables_.end(), std::move(table));
  table_index_[key_of(added->name)] = added;
  return *added;
}

void Model::rename_table(ScriptTable& table, const QualifiedName& name) {
  for (ScriptTable& other : tables_) {
    for (auto& [constraint, key] : other.foreign_keys) {
      if (key_of(key.parent) == key_of(table.name)) key.parent = name;
    }
  }
  auto entry = table_index_.extract(key_of(table.name));
  table.name = name;
  entry.key() = key_of(name);
  table_index_.insert(std::move(entry));
}

void Model::drop_table(ScriptTable& table) {
  while (!table.children.empty()) drop_table(*table.children.back());
  for (ScriptTable& other : tables_) std::erase(other.children, &table);
  spool.clear(table.rows);
  tables_.erase(table_index_.extract(key_of(table.name)).mapped());
}

void Model::drop_schema(std::string_view schema) {
  for (;;) {
    const auto found = std::ranges::find_if(
        tables_, [&](const ScriptTable& table) { return is_same_name(table.name.schema, schema); });
    if (found == tables_.end()) return;
    drop_table(*found);
  }
}

DeclaredType* Model::find_type(const WrittenName& name) {
  const auto found = look_up(types_, name);
  return found == types_.end() ? nullptr : &found->second;
}

void Model::replace_type(const SqlType& old_type, const SqlType& new_type) {
  for (auto& entry : types_) entry.second.type = substituted(entry.second.type, old_type, new_type);
  for (ScriptTable& table : tables_) {
    for (ScriptColumn& column : table.columns)
      column.declared.type = substituted(column.declared.type, old_type, new_type);
  }
}

Sequence& Model::sequence(std::string_view name) {
  const auto found = sequences_.find(name);
  return found != sequences_.end() ? found->second : sequences_[std::string(name)];
}

std::string Model::add_sequence(Sequence sequence) {
  // The line feed keeps the name apart from those that the script uses.
  return sequences_.emplace("\n" + std::to_string(sequences_.size()), sequence).first->first;
}

void RoutineEffects::note(std::string_view words) {
  creates_table |= contains(words, "CREATE TABLE");
  inserts_rows |= contains(words, "INSERT INTO");
  changes_rows |= contains(words, "DELETE FROM") || contains(words, "UPDATE ");
}

}  // namespace sqlxml::script
