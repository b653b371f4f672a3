#include "engine/src/selection.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/table_reader.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml {
namespace {

bool has_wildcard(std::string_view text) { return text.find_first_of("*?") != std::string_view::npos; }

/// Keeps the tables of the named schemas, and returns the names as the catalog has them.
std::set<std::string> keep_schemas(std::vector<Table>& tables, std::span<const std::string> wanted) {
  std::set<std::string_view> existing;
  for (const Table& table : tables) existing.insert(table.name.schema);
  std::vector<NameParts> candidates;
  candidates.reserve(existing.size());
  for (const std::string_view schema : existing) candidates.push_back({schema});
  std::set<std::string> kept;
  for (const std::string& schema : wanted) {
    const std::string_view name = candidates[resolve_name(schema, candidates, "schema")].front();
    const auto is_visible = [&](const Table& table) {
      return table.name.schema == name && !table.columns.empty();
    };
    if (std::ranges::none_of(tables, is_visible))
      throw Error(fmt::format("the schema {} has no table that can be read", quote_name(name)),
                  sqlstate::syntax_or_access_error);
    kept.emplace(name);
  }
  std::erase_if(tables, [&](const Table& table) { return !kept.contains(table.name.schema); });
  return kept;
}

/// A table that only a pattern matches does not count as named.
std::vector<Table> named_tables(const Catalog& catalog, std::span<const std::string> wanted) {
  const std::vector<NameParts> candidates = table_candidates(catalog.tables);
  std::map<std::size_t, std::size_t> places;  // In the result, by the place in the catalog.
  std::vector<Table> named;
  for (const std::string& name : wanted) {
    const bool is_pattern = has_wildcard(name) && named_candidates(name, candidates).empty();
    const std::vector<std::size_t> found =
        is_pattern ? matching_candidates(name, candidates)
                   : std::vector{resolve_table(name, catalog.tables, catalog.search_path)};
    if (found.empty()) throw Error("no table matches " + quote_name(name), sqlstate::syntax_or_access_error);
    for (const std::size_t index : found) {
      const auto [entry, is_new] = places.emplace(index, named.size());
      if (is_new) named.push_back(catalog.tables[index]);
      if (!is_pattern) named[entry->second].is_named = true;
    }
  }
  return named;
}

void drop_partitions(std::vector<Table>& tables) {
  std::set<QualifiedName> names;
  for (const Table& table : tables) names.insert(table.name);
  std::erase_if(tables, [&](const Table& table) {
    return !table.is_named && table.partition_of && names.contains(*table.partition_of);
  });
}

/// A name that matches nothing is likely to be misspelt. A pattern may be there just in case.
std::vector<std::size_t> excluded_candidates(std::string_view pattern, std::span<const NameParts> candidates,
                                             std::string_view what, const DiagnosticHandler& on_warning) {
  std::vector<std::size_t> found = matching_candidates(pattern, candidates);
  if (!found.empty()) return found;
  if (!has_wildcard(pattern)) throw no_such_name(pattern, candidates, what);
  warn(on_warning,
       {fmt::format("no {} matches {}", what, quote_name(pattern)), std::string(sqlstate::warning)});
  return found;
}

std::vector<Table> excluded_tables(std::span<const Table> tables, std::span<const std::string> patterns,
                                   const DiagnosticHandler& on_warning) {
  std::set<std::size_t> places;
  for (const std::string& pattern : patterns) {
    const std::vector<std::size_t> found =
        excluded_candidates(pattern, table_candidates(tables), "table", on_warning);
    places.insert(found.begin(), found.end());
  }
  std::vector<Table> excluded;
  excluded.reserve(places.size());
  for (const std::size_t place : places) excluded.push_back(tables[place]);
  return excluded;
}

void remove_excluded(std::vector<Table>& tables, std::span<const Table> excluded,
                     const DiagnosticHandler& on_warning) {
  std::set<QualifiedName> names;
  for (const Table& table : excluded) names.insert(table.name);
  std::erase_if(tables, [&](const Table& table) { return names.contains(table.name); });
  for (const Table& table : excluded) {
    if (!table.partition_of || std::ranges::find(tables, *table.partition_of, &Table::name) == tables.end())
      continue;
    warn(on_warning,
         {fmt::format("it is a partition of {}, which still has its rows; --where can leave them out",
                      quote_name(table.partition_of->local)),
          std::string(sqlstate::warning),
          {.table = table_label(table)}});
  }
}

enum class Partitions { left_to_parents, kept };

SelectedTables select_from_catalog(Source& source, const Selection& selection, Partitions partitions,
                                   const DiagnosticHandler& on_warning) {
  Catalog catalog = source.catalog();
  SelectedTables selected{.object = {.catalog = catalog.name},
                          .search_path = catalog.search_path,
                          .excluded = excluded_tables(catalog.tables, selection.excluded_tables, on_warning)};
  std::set<std::string> names;
  for (const Table& table : catalog.tables) {
    if (!names.insert(to_upper(table.name.local)).second)
      selected.shared_names.insert(to_upper(table.name.local));
  }

  std::set<std::string> schemas;
  if (!selection.schemas.empty()) schemas = keep_schemas(catalog.tables, selection.schemas);
  if (!selection.tables.empty()) catalog.tables = named_tables(catalog, selection.tables);
  if (partitions == Partitions::left_to_parents) drop_partitions(catalog.tables);
  remove_excluded(catalog.tables, selected.excluded, on_warning);
  if (!selection.tables.empty()) {
    schemas.clear();
    for (const Table& table : catalog.tables) schemas.insert(table.name.schema);
  }

  MappedObject& object = selected.object;
  object.tables = std::move(catalog.tables);
  if (selection.tables.size() == 1 && object.tables.size() == 1 && object.tables.front().is_named) {
    object.scope = Scope::table;
  } else if (schemas.size() == 1) {
    object.scope = Scope::schema;
    object.schema = *schemas.begin();
  }
  return selected;
}

/// The place of the colon in TABLE:CONDITION, if there is one. A condition may have colons of its own.
std::optional<std::size_t> end_of_table(std::string_view text, std::span<const NameParts> candidates) {
  for (std::size_t at = text.find(':'); at != std::string_view::npos; at = text.find(':', at + 1)) {
    if (text.substr(at).starts_with("::") || text.substr(0, at).ends_with(':')) continue;
    const std::string_view start = trim(text.substr(0, at));
    const auto is_of_name = [](char c) {
      return is_letter(c) || is_digit(c) || c == '_' || c == '.' || octet(c) >= 0x80;
    };
    if (std::ranges::all_of(start, is_of_name) || !named_candidates(start, candidates).empty()) return at;
  }
  return std::nullopt;
}

/// The names of the tables and of their columns.
std::vector<std::string> names_in(std::span<const Table> tables) {
  std::vector<std::string> names;
  for (const Table& table : tables) {
    names.push_back(table.name.local);
    for (const Column& column : table.columns) names.push_back(column.name);
  }
  return names;
}

Table described_query(Source& source, const std::string& sql) {
  Table query = source.describe_query(sql);
  query.is_named = true;
  return query;
}

}  // namespace

void drop_left_out_tables(std::vector<Table>& tables, const DiagnosticHandler& on_warning) {
  for (Table& table : tables) {
    if (!table.columns.empty()) continue;
    if (table.warnings.empty()) leave_out(table, "it has no column that the user may read");
    if (table.is_named) {
      std::string_view reason = table.warnings.back().message;
      if (reason.ends_with(so_it_is_left_out)) reason.remove_suffix(so_it_is_left_out.size());
      throw Error(std::string(reason), sqlstate::syntax_or_access_error, {.table = table_label(table)});
    }
    for (const Diagnostic& warning : table.warnings) warn(on_warning, warning);
  }
  std::erase_if(tables, [](const Table& table) { return table.columns.empty(); });
}

SelectedTables select_tables(Source& source, const Selection& selection,
                             const DiagnosticHandler& on_warning) {
  if (!selection.query) {
    SelectedTables selected = select_from_catalog(source, selection, Partitions::left_to_parents, on_warning);
    drop_left_out_tables(selected.object.tables, on_warning);
    return selected;
  }
  if (!selection.tables.empty() || !selection.schemas.empty() || !selection.excluded_tables.empty())
    throw Error::usage("a query cannot be combined with tables or schemas");
  SelectedTables selected{{.scope = Scope::table, .tables = {{.kind = TableKind::query}}}};
  Table& query = selected.object.tables.front();
  const RowChoice choice{conditions_of(selected, selection.where)[&query]};
  query = described_query(source, chosen_from_query(*selection.query, choice));
  return selected;
}

SelectedTables select_tables(Source& source, const ParsedTemplate& shape, const Selection& selection,
                             const DiagnosticHandler& on_warning) {
  if (selection.query) throw Error::usage("a template has its queries in sql:query; leave out --query");
  SelectedTables selected = select_from_catalog(source, selection, Partitions::kept, on_warning);
  const std::vector<Table> candidates = std::exchange(selected.object.tables, {});
  std::vector<Table>& tables = selected.object.tables;
  const bool is_narrowed =
      !selection.tables.empty() || !selection.schemas.empty() || !selected.excluded.empty();
  std::map<std::size_t, std::size_t> table_places;
  for (const RowsRequest* request : shape.requests()) {
    if (!request->table) continue;
    const std::size_t index = with_position(request->position, [&] {
      return resolve_template_table(*request->table, candidates, selected.search_path,
                                    is_narrowed ? "selected table" : "table");
    });
    const auto [entry, is_new] = table_places.emplace(index, tables.size());
    if (is_new) tables.emplace_back(candidates[index]).is_named = true;
    selected.requested[request] = entry->second;
  }
  drop_left_out_tables(tables, on_warning);

  std::map<std::string, std::size_t> query_places;
  for (const RowsRequest* request : shape.requests()) {
    if (!request->query) continue;
    const std::string sql = chosen_from_query(*request->query, {request->where, request->order});
    const auto [entry, is_new] = query_places.emplace(sql, tables.size());
    try {
      if (is_new) tables.push_back(described_query(source, sql));
    } catch (const Error& error) {
      throw error_in_users_sql(error, request->position, sql, names_in(candidates));
    }
    selected.requested[request] = entry->second;
  }
  return selected;
}

void apply_column_types(std::span<Table> tables, std::span<const ColumnType> types) {
  if (types.empty()) return;
  std::vector<NameParts> candidates;
  std::vector<std::pair<Table*, Column*>> places;
  for (Table& table : tables) {
    std::ranges::copy(column_candidates(table), std::back_inserter(candidates));
    for (Column& column : table.columns) places.emplace_back(&table, &column);
  }
  for (const ColumnType& given : types) {
    const auto place = places[resolve_name(given.column, candidates, "column")];
    Column& column = *place.second;
    column.replaced_type = stored_type(column);
    column.type = given.type;
    // What the source said of its own type no longer applies.
    std::erase_if(place.first->warnings,
                  [&](const Diagnostic& warning) { return warning.position.column_name == column.name; });
  }
}

std::set<std::pair<const Table*, std::size_t>> excluded_columns(std::span<const Table> tables,
                                                                std::span<const std::string> patterns,
                                                                const DiagnosticHandler& on_warning) {
  std::set<std::pair<const Table*, std::size_t>> excluded;
  if (patterns.empty()) return excluded;
  std::vector<NameParts> candidates;
  std::vector<std::pair<const Table*, std::size_t>> places;
  for (const Table& table : tables) {
    std::ranges::copy(column_candidates(table), std::back_inserter(candidates));
    for (std::size_t i = 0; i < table.columns.size(); ++i) places.emplace_back(&table, i);
  }
  for (const std::string& pattern : patterns) {
    for (const std::size_t index : excluded_candidates(pattern, candidates, "column", on_warning))
      excluded.insert(places[index]);
  }
  return excluded;
}

std::map<const Table*, std::string> conditions_of(const SelectedTables& selected,
                                                  std::span<const std::string> where) {
  const std::vector<Table>& tables = selected.object.tables;
  std::map<const Table*, std::string> conditions;
  for (const std::string_view text : where) {
    const std::optional<std::size_t> colon = end_of_table(text, table_candidates(tables));
    if (!colon && tables.size() != 1)
      throw Error::usage("unless exactly one table is selected, --where takes TABLE:CONDITION, not " +
                         quote_value(text));
    const Table& table = tables[colon ? resolve_table(trim(text.substr(0, *colon)), tables,
                                                      selected.search_path, "exported table")
                                      : 0];
    const std::string condition(trim(colon ? text.substr(*colon + 1) : text));
    if (condition.empty()) throw Error::usage("--where has no condition in " + quote_value(text));
    conditions[&table] = both_conditions(conditions[&table], condition);
  }
  return conditions;
}

std::string both_conditions(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty()) return a + b;
  const auto operand = [](const std::string& sql) {
    const bool may_have_comment = contains(sql, "--") || contains(sql, "#");
    return "(" + (may_have_comment ? on_own_lines(sql) : sql) + ")";
  };
  return operand(a) + " AND " + operand(b);
}

}  // namespace sqlxml
