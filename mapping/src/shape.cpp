#include "mapping/internal/shape.hpp"

#include <algorithm>

namespace sqlxml {
namespace {

void add_rows_paths(const ShapeNode& node, RowsPath path, std::vector<RowsPath>& found) {
  path.nodes.push_back(&node);
  if (node.as<Rows>() != nullptr) found.push_back(path);
  for (const ShapeNode& child : node.children) {
    if (child.as<ColumnValue>() == nullptr) add_rows_paths(child, path, found);
  }
}

}  // namespace

std::vector<RowsPath> rows_paths(const DocumentShape& shape) {
  std::vector<RowsPath> found;
  for (const ShapeNode& root : shape.roots) add_rows_paths(root, {}, found);
  return found;
}

bool is_fragment(const DocumentShape& shape) {
  return std::ranges::all_of(shape.roots, [](const ShapeNode& root) { return root.as<Rows>() != nullptr; });
}

const Table* wrapped_table(const ShapeNode* node) {
  const Wrapper* wrapper = node == nullptr ? nullptr : node->as<Wrapper>();
  return wrapper == nullptr ? nullptr : wrapper->table;
}

const Column& column_of(const ShapeNode& rows, const ShapeNode& child) {
  return rows.table().columns.at(child.column_index());
}

const ShapeNode* find_column_node(const ShapeNode& rows, std::string_view column_name) {
  for (const ShapeNode& child : rows.children) {
    if (column_of(rows, child).name == column_name) return &child;
  }
  return nullptr;
}

}  // namespace sqlxml
