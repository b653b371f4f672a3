#include "engine/src/document_form.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t form_sample_bytes = std::size_t{1} << 20U;
constexpr std::size_t column_depth = 5;  // Catalog, schema, table, row and column.

/// Finds the first of the deepest paths.
struct PathProbe final : XmlHandler {
  void start_element(const Name& name, std::span<const Attribute> /*attributes*/) override {
    if (deepest.empty()) root_namespace = name.namespace_uri();
    open.push_back(identifier_of_element(name.local_name()));
    if (open == deepest) is_repeated = true;
    if (open.size() <= deepest.size() || open.size() > column_depth) return;
    deepest = open;
    is_repeated = false;
  }

  void end_element() override { open.pop_back(); }

  std::string root_namespace;
  std::vector<std::string> open;
  std::vector<std::string> deepest;
  bool is_repeated = false;
};

/// Whether the elements under one that stands for `table` make it a forest. Unset if they do not fit it.
std::optional<bool> is_forest_of(const Table& table, std::span<const std::string> below, bool is_repeated) {
  if (below.empty()) return is_repeated;
  const bool is_column = find_column(table, below[0]) != nullptr;
  if (below[0] == row_element && (!is_column || below.size() > 1)) return false;
  return is_column ? std::optional(true) : std::nullopt;
}

}  // namespace

DocumentPlan tell_form(DocumentInput& input, const InputOptions& options, const ExistingTables& find) {
  InputOptions for_probe{input.format(), options.nbfx, options.limits};
  if (options.nbfx.session) for_probe.nbfx.session = std::make_shared<NbfxDictionary>(*options.nbfx.session);
  const std::string_view start = input.bytes().peek(form_sample_bytes);
  StringSource sample(start);
  PathProbe probe;
  try {
    DocumentInput(sample, for_probe).make_reader()->read_all(probe);
  } catch (Error& error) {
    error.locate({.file = input.bytes().name()});
    if (start.size() < form_sample_bytes || probe.deepest.empty()) throw;
  }

  const std::span<const std::string> path = probe.deepest;
  if (path.empty()) return {.scope = Scope::table, .options = {.forest = true}};
  for (const Scope scope : {Scope::table, Scope::schema, Scope::catalog}) {
    const std::size_t depth = static_cast<std::size_t>(scope) + 1;
    const Table* table = depth <= path.size() ? find(path.first(depth)) : nullptr;
    if (table == nullptr) continue;
    // The rows of a query's forest are named "row", as is nothing else at the root.
    const std::optional<bool> is_forest =
        is_forest_of(*table, path.subspan(depth), probe.is_repeated || path[0] == row_element);
    if (is_forest)
      return {.scope = scope, .options = {.forest = *is_forest, .target_namespace = probe.root_namespace}};
  }
  throw Error(
      fmt::format("no existing table fits the elements {}; --table names one, and --xsd lets it be created",
                  quote_name(fmt::format("{}", fmt::join(path, "/")))),
      sqlstate::syntax_or_access_error, {.file = input.bytes().name()});
}

}  // namespace sqlxml
