#include "engine/src/selection.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml {
namespace {

/// The parts of a name, outermost first.
using NameParts = std::vector<std::string_view>;

enum class LetterCase { counts, ignored };

/// Whether `text` is the last of `parts`, or the last few joined by periods. Each may be bare or in double
/// quotes. It matches the text against a name that exists, instead of parsing it, so a name with a period
/// needs no quotes.
bool names_these_parts(std::string_view text, std::span<const std::string_view> parts,
                       LetterCase letter_case) {
  if (parts.empty()) return false;
  // Whether what comes before the last `size` bytes matches the earlier parts.
  const auto rest_matches = [&](std::size_t size) {
    std::string_view rest = text.substr(0, text.size() - size);
    return rest.empty() ||
           (rest.ends_with('.') &&
            names_these_parts(rest.substr(0, rest.size() - 1), parts.first(parts.size() - 1), letter_case));
  };
  const std::string_view bare = parts.back();
  const std::string_view end = text.substr(text.size() - std::min(text.size(), bare.size()));
  const bool ends_bare = letter_case == LetterCase::counts ? end == bare : equal_ignoring_case(end, bare);
  if (ends_bare && rest_matches(bare.size())) return true;
  if (!text.ends_with('"')) return false;
  const std::string quoted = enclose(bare, '"');
  return text.ends_with(quoted) && rest_matches(quoted.size());
}

std::string join_parts(std::span<const std::string_view> parts) {
  return fmt::format("{}", fmt::join(parts, "."));
}

/// The index of the one candidate that `text` names, or of the first on the search path. `what` is "table",
/// "schema" or "column". A candidate that `is_left_out` is taken only if no other has the name.
std::size_t resolve(std::string_view text, std::span<const NameParts> candidates, std::string_view what,
                    std::span<const std::string> search_path = {},
                    const std::function<bool(std::size_t)>& is_left_out = {}) {
  for (const LetterCase letter_case : {LetterCase::counts, LetterCase::ignored}) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (names_these_parts(text, candidates[i], letter_case)) found.push_back(i);
    }
    if (is_left_out && !std::ranges::all_of(found, is_left_out)) std::erase_if(found, is_left_out);
    for (const std::string& schema : search_path) {
      const auto is_in_schema = [&](std::size_t i) { return candidates[i].front() == schema; };
      if (std::ranges::count_if(found, is_in_schema) == 1) return *std::ranges::find_if(found, is_in_schema);
    }
    if (found.size() == 1) return found.front();
    if (found.size() > 1) {
      throw Error(fmt::format("the {} {} could be {} or {}; give more of its name", what, quote_name(text),
                              join_parts(candidates[found[0]]), join_parts(candidates[found[1]])),
                  sqlstate::syntax_or_access_error);
    }
  }
  std::vector<std::string> known_names;
  for (const NameParts& parts : candidates) {
    for (std::size_t count = 1; count <= parts.size(); ++count)
      known_names.push_back(join_parts(std::span(parts).last(count)));
  }
  throw Error(fmt::format("there is no {} {}{}", what, quote_name(text), did_you_mean(text, known_names)),
              sqlstate::syntax_or_access_error);
}

/// Keeps the tables of the named schemas, and returns the names as the catalog has them.
std::set<std::string> keep_schemas(std::vector<Table>& tables, std::span<const std::string> wanted) {
  std::set<std::string_view> existing;
  for (const Table& table : tables) existing.insert(table.name.schema);
  std::vector<NameParts> candidates;
  candidates.reserve(existing.size());
  for (const std::string_view schema : existing) candidates.push_back({schema});
  std::set<std::string> kept;
  for (const std::string& schema : wanted) {
    const std::string_view name = candidates[resolve(schema, candidates, "schema")].front();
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

std::vector<Table> named_tables(const Catalog& catalog, std::span<const std::string> wanted) {
  const std::vector<Table>& tables = catalog.tables;
  std::vector<NameParts> candidates;
  candidates.reserve(tables.size());
  for (const Table& table : tables) candidates.push_back({table.name.schema, table.name.local});
  std::set<std::size_t> seen;
  std::vector<Table> named;
  for (const std::string& name : wanted) {
    const std::size_t index = resolve(name, candidates, "table", catalog.search_path,
                                      [&](std::size_t i) { return tables[i].columns.empty(); });
    if (!seen.insert(index).second) continue;
    named.push_back(tables[index]);
    named.back().is_named = true;
  }
  return named;
}

void drop_partitions(std::vector<Table>& tables) {
  std::set<QualifiedName> names;
  for (const Table& table : tables) names.insert(table.name);
  std::erase_if(
      tables, [&](const Table& table) { return table.partition_of && names.contains(*table.partition_of); });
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

MappedObject select_tables(Source& source, const Selection& selection, const DiagnosticHandler& on_warning) {
  if (selection.query) {
    if (!selection.tables.empty() || !selection.schemas.empty()) {
      throw Error::usage("a query cannot be combined with tables or schemas");
    }
    Table query = source.describe_query(*selection.query);
    query.is_named = true;
    return {.scope = Scope::table, .tables = {std::move(query)}};
  }
  Catalog catalog = source.catalog();
  std::set<std::string> schemas;
  if (!selection.schemas.empty()) schemas = keep_schemas(catalog.tables, selection.schemas);
  if (selection.tables.empty()) {
    drop_partitions(catalog.tables);
  } else {
    catalog.tables = named_tables(catalog, selection.tables);
    schemas.clear();
    for (const Table& table : catalog.tables) schemas.insert(table.name.schema);
  }
  drop_left_out_tables(catalog.tables, on_warning);

  MappedObject object{.catalog = std::move(catalog.name), .tables = std::move(catalog.tables)};
  if (selection.tables.size() == 1) {
    object.scope = Scope::table;
  } else if (schemas.size() == 1) {
    object.scope = Scope::schema;
    object.schema = *schemas.begin();
  }
  return object;
}

void apply_column_types(std::span<Table> tables, std::span<const ColumnType> types) {
  if (types.empty()) return;
  std::vector<NameParts> candidates;
  std::vector<std::pair<Table*, Column*>> places;
  for (Table& table : tables) {
    for (Column& column : table.columns) {
      candidates.push_back(table.kind == TableKind::query
                               ? NameParts{"table", column.name}
                               : NameParts{table.name.schema, table.name.local, column.name});
      places.emplace_back(&table, &column);
    }
  }
  for (const ColumnType& given : types) {
    const auto place = places[resolve(given.column, candidates, "column")];
    Column& column = *place.second;
    column.replaced_type = stored_type(column);
    column.type = given.type;
    // What the source said of its own type no longer applies.
    std::erase_if(place.first->warnings,
                  [&](const Diagnostic& warning) { return warning.position.column_name == column.name; });
  }
}

}  // namespace sqlxml
