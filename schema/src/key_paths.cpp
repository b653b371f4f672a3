#include "schema/src/key_paths.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "mapping/internal/options.hpp"
#include "mapping/internal/shape_facts.hpp"

namespace sqlxml {
namespace {

void add_namesakes(const ShapeNode& parent, std::set<const ShapeNode*>& namesakes) {
  std::map<std::string_view, const ShapeNode*> first;
  for (const ShapeNode& child : parent.children) {
    if (!child.is_element()) continue;
    if (const auto [entry, is_new] = first.emplace(child.name, &child); !is_new)
      namesakes.insert({entry->second, &child});
    add_namesakes(child, namesakes);
  }
}

/// Returns nothing for a name in a namespace that the XSD does not declare.
std::optional<std::string> name_in_path(std::string_view uri, std::string_view name,
                                        const MappingOptions& options) {
  if (uri.empty()) return std::string(name);
  if (uri != options.target_namespace) return std::nullopt;
  return fmt::format("{}:{}", key_path_prefix, name);
}

}  // namespace

KeyPathFinder::KeyPathFinder(const DocumentShape& shape, const MappingOptions& options) : options_(options) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  repeated_ = repeated_tables(paths);
  for (const RowsPath& path : paths) {
    paths_.emplace(&path.table(), path);
    if (path.rows().is_recursive) tree_roots_.insert(&path.content());
  }
  add_namesakes(shape.roots.at(0), namesakes_);
}

std::optional<std::string> KeyPathFinder::step_to(const ShapeNode& child) const {
  if (namesakes_.contains(&child)) return std::nullopt;
  return name_in_path(child.namespace_uri.value_or(options_.target_namespace), child.name, options_);
}

/// The constraint is on the root element, so its selector starts below that.
std::optional<std::string> KeyPathFinder::selector_of(const RowsPath& path) const {
  std::vector<std::string> steps;
  for (const ShapeNode* node : std::span(path.nodes).subspan(1)) {
    const std::optional<std::string> step = step_to(*node);
    if (!step) return std::nullopt;
    steps.push_back(*step);
  }
  return fmt::format("{}", fmt::join(steps, "/"));
}

/// The path from `node` to a column of the row that it is in.
std::optional<std::string> KeyPathFinder::field_of(const ShapeNode& node, const Column& column,
                                                   std::size_t index) const {
  for (const ShapeAttribute& attribute : node.attributes) {
    if (attribute.column() == nullptr || attribute.column()->index != index) continue;
    if (const auto name = name_in_path(attribute.name.namespace_uri(), attribute.name.local_name(), options_))
      return "@" + *name;
  }
  if (const ColumnValue* content = content_column(node)) {
    // Xerces and libxml2 take xsi:nil for a value.
    const bool may_be_nil = keeps_element_for_null(node) && may_be_null(column, options_);
    return content->index == index && !may_be_nil ? std::optional<std::string>(".") : std::nullopt;
  }
  for (const ShapeNode& child : node.children) {
    if (!child.is_element() || child.as<Rows>() != nullptr) continue;
    const std::optional<std::string> rest = field_of(child, column, index);
    const std::optional<std::string> step = rest ? step_to(child) : std::nullopt;
    if (step) return *rest == "." ? *step : *step + "/" + *rest;
  }
  return std::nullopt;
}

std::variant<KeyPaths, std::string_view> KeyPathFinder::find(const Table& table,
                                                             std::span<const std::string> columns) const {
  if (repeated_.contains(&table)) return "the document may have a row several times";
  const ColumnList places = places_of(table, columns);
  KeyPaths found;
  for (auto [entry, end] = paths_.equal_range(&table); entry != end; ++entry) {
    const RowsPath& path = entry->second;
    if (std::ranges::any_of(path.nodes, [&](const ShapeNode* node) { return tree_roots_.contains(node); }))
      return "the paths of XML Schema cannot follow a tree";
    const std::optional<std::string> selector = selector_of(path);
    if (!selector) return "no path of XML Schema selects only the table's rows";
    std::vector<std::string> fields;
    for (const std::size_t place : places) {
      const std::optional<std::string> field = field_of(path.node(), table.columns[place], place);
      if (!field) return "no path of XML Schema selects one of its columns";
      fields.push_back(*field);
    }
    if (!found.selector.empty() && fields != found.fields)
      return "its columns are not in the same place in all rows";
    found = {found.selector.empty() ? *selector : found.selector + "|" + *selector, fields};
  }
  return found;
}

}  // namespace sqlxml
