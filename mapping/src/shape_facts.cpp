#include "mapping/internal/shape_facts.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

using RowsVisitor = std::function<void(ShapeNode& node, ShapeNode* outer)>;

void visit_rows(ShapeNode& node, ShapeNode* outer, const RowsVisitor& visit) {
  const bool is_rows = node.as<Rows>() != nullptr;
  if (is_rows) visit(node, outer);
  for (ShapeNode& child : node.children) visit_rows(child, is_rows ? &node : outer, visit);
}

using ColumnVisitor = std::function<void(const Table&, std::size_t& column)>;

/// Visits each position of a column that the document or a join needs. `table` is that of the enclosing rows.
void visit_columns(ShapeNode& node, const Table* table, const ColumnVisitor& visit) {
  if (auto* rows = std::get_if<Rows>(&node.role)) {
    for (std::size_t& column : rows->join.outer_columns) visit(*table, column);
    table = rows->table;
    for (std::size_t& column : rows->join.columns) visit(*table, column);
    if (rows->text) visit(*table, rows->text->index);
    if (rows->number) visit(*table, rows->number->index);
    if (rows->position) visit(*table, rows->position->index);
  }
  if (node.presence.flag) visit(*table, node.presence.flag->index);
  if (auto* column = std::get_if<ColumnValue>(&node.role)) visit(*table, column->index);
  for (ShapeAttribute& attribute : node.attributes) {
    if (auto* column = std::get_if<ColumnValue>(&attribute.value)) visit(*table, column->index);
  }
  for (ShapeNode& child : node.children) visit_columns(child, table, visit);
}

void repoint_tables(ShapeNode& node, const std::map<const Table*, const Table*>& copies) {
  if (auto* wrapper = std::get_if<Wrapper>(&node.role); wrapper != nullptr && wrapper->table != nullptr)
    wrapper->table = copies.at(wrapper->table);
  if (auto* rows = std::get_if<Rows>(&node.role)) {
    const Table& copy = *copies.at(rows->table);
    rows->key = places_of(copy, names_of(*rows->table, rows->key));
    rows->table = &copy;
  }
  for (ShapeNode& child : node.children) repoint_tables(child, copies);
}

/// The key that says most about a join: one within its columns, or else the primary key, or else any.
ColumnList best_key(const Table& table, const ColumnList& join_columns) {
  ColumnList best;
  for (const UniqueKey& key : table.unique_keys) {
    const Rows candidate{.table = &table, .key = places_of(table, key.columns)};
    if (identifies_row(candidate, join_columns)) return candidate.key;
    if (best.empty() || key.is_primary) best = candidate.key;
  }
  return best;
}

/// Whether the elements of one table are those of --nest: the orphans, and one element in each kind of parent
/// element. Each row is then in exactly one place, provided that its parent is, since an export checks that
/// no row has two parents.
bool is_partition(std::span<const RowsPath* const> paths) {
  std::set<const ShapeNode*> outers;
  for (const RowsPath* path : paths) {
    if (!outers.insert(path->outer()).second || (path->outer() == nullptr && !path->rows().is_orphans))
      return false;
  }
  return outers.contains(nullptr);
}

bool may_repeat(std::span<const RowsPath* const> paths, const std::set<const Table*>& repeated) {
  const auto has_repeated_parent = [&](const RowsPath* path) {
    return path->outer() != nullptr && repeated.contains(&path->outer()->table());
  };
  if (std::ranges::any_of(paths, has_repeated_parent)) return true;
  if (paths.size() > 1) return !is_partition(paths);
  const RowsPath& path = *paths.front();
  return path.outer() != nullptr && !identifies_row(path.outer()->rows(), path.rows().join.outer_columns);
}

}  // namespace

bool identifies_row(const Rows& rows, const ColumnList& columns) {
  return !rows.key.empty() &&
         std::ranges::all_of(rows.key, [&](std::size_t column) { return has_item(columns, column); });
}

ColumnList places_of(const Table& table, std::span<const std::string> names) {
  ColumnList places;
  for (const std::string& name : names) {
    const Column* column = find_column(table, name);
    if (column == nullptr) return {};
    places.push_back(static_cast<std::size_t>(column - table.columns.data()));
  }
  return places;
}

ColumnList all_columns(const Table& table) {
  ColumnList all(table.columns.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<Join> joins_by_foreign_key(const Table& child, const Table& parent) {
  std::vector<Join> joins;
  for (const ForeignKey& key : child.foreign_keys) {
    if (key.parent != parent.name) continue;
    const Join join{.columns = places_of(child, key.columns),
                    .outer_columns = places_of(parent, key.parent_columns),
                    .is_foreign_key = true};
    if (!join.columns.empty() && join.columns.size() == join.outer_columns.size()) joins.push_back(join);
  }
  return joins;
}

Join reversed(const Join& join) {
  return {join.outer_columns, join.columns, !join.is_to_parent, join.is_foreign_key};
}

std::string join_text(const Table& inner, const Table& outer, const Join& join) {
  std::vector<std::string> pairs;
  for (std::size_t i = 0; i < join.columns.size(); ++i) {
    pairs.push_back(fmt::format("{} = {}", name_as_typed(inner.columns[join.columns[i]].name),
                                name_as_typed(outer.columns[join.outer_columns[i]].name)));
  }
  return fmt::format("{}", fmt::join(pairs, ", "));
}

void for_each_rows(DocumentShape& shape, const RowsVisitor& visit) {
  for (ShapeNode& root : shape.roots) visit_rows(root, nullptr, visit);
}

void choose_keys(DocumentShape& shape) {
  for_each_rows(shape, [](ShapeNode& node, const ShapeNode* outer) {
    Rows& rows = std::get<Rows>(node.role);
    const Table& table = *rows.table;
    if (rows.key.empty())
      rows.key = best_key(table, rows.join.is_to_parent ? rows.join.columns : ColumnList());
    const bool is_in_nesting = outer != nullptr || rows.is_orphans || !inner_rows_of(node).empty();
    const auto primary = std::ranges::find_if(table.unique_keys, &UniqueKey::is_primary);
    if (is_in_nesting && rows.order.empty() && primary != table.unique_keys.end())
      rows.default_order = names_of(table, places_of(table, primary->columns));
    if (const auto& counted = rows.position ? rows.position : rows.number; counted && rows.order.empty())
      rows.default_order = names_of(table, {counted->index});
  });
}

std::set<const Table*> repeated_tables(std::span<const RowsPath> paths) {
  std::map<const Table*, std::vector<const RowsPath*>> by_table;
  for (const RowsPath& path : paths) by_table[&path.table()].push_back(&path);
  std::set<const Table*> repeated;
  std::size_t known = 0;
  do {
    known = repeated.size();
    for (const auto& [table, own_paths] : by_table) {
      if (may_repeat(own_paths, repeated)) repeated.insert(table);
    }
  } while (repeated.size() > known);
  return repeated;
}

std::set<const Table*> merged_tables(std::span<const RowsPath> paths) {
  std::set<const Table*> merged = repeated_tables(paths);
  for (const RowsPath& path : paths) {
    if (path.rows().number || path.rows().position) merged.erase(&path.table());
  }
  return merged;
}

std::vector<Table> narrow_tables(DocumentShape& shape, std::span<const Table> tables) {
  // For each table, the new position of each column that is used.
  std::map<const Table*, std::map<std::size_t, std::size_t>> places;
  for_each_rows(shape, [&](const ShapeNode& node, const ShapeNode*) { places.try_emplace(&node.table()); });
  for (ShapeNode& root : shape.roots)
    visit_columns(root, nullptr, [&](const Table& table, std::size_t& column) { places[&table][column]; });

  std::vector<Table> narrowed;
  narrowed.reserve(places.size());
  std::map<const Table*, const Table*> copies;
  for (const Table& table : tables) {
    const auto used = places.find(&table);
    if (used == places.end()) continue;
    // Rows cannot be counted without reading some column.
    if (used->second.empty() && !table.columns.empty()) used->second.try_emplace(0);
    Table& copy = narrowed.emplace_back(table);
    copy.columns.clear();
    for (auto& [old_place, new_place] : used->second) {
      new_place = copy.columns.size();
      copy.columns.push_back(table.columns[old_place]);
    }
    copies[&table] = &copy;
  }

  for (ShapeNode& root : shape.roots) {
    visit_columns(root, nullptr,
                  [&](const Table& table, std::size_t& column) { column = places[&table][column]; });
    repoint_tables(root, copies);
  }
  return narrowed;
}

}  // namespace sqlxml
