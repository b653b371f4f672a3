#include "mapping/internal/shape.hpp"

#include <algorithm>

#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

void add_rows_paths(const ShapeNode& node, RowsPath path, std::vector<RowsPath>& found) {
  path.nodes.push_back(&node);
  if (node.as<Rows>() != nullptr) found.push_back(path);
  for (const ShapeNode& child : node.children) {
    if (child.as<ColumnValue>() == nullptr) add_rows_paths(child, path, found);
  }
}

void add_inner_rows(const ShapeNode& node, std::vector<const ShapeNode*>& found) {
  for (const ShapeNode& child : node.children) {
    if (child.as<Rows>() != nullptr) {
      found.push_back(&child);
    } else {
      add_inner_rows(child, found);
    }
  }
}

void add_columns_in(const ShapeNode& node, ColumnList& found) {
  for (const ShapeAttribute& attribute : node.attributes) {
    if (const ColumnValue* column = attribute.column()) found.push_back(column->index);
  }
  if (const ColumnValue* column = content_column(node)) found.push_back(column->index);
  if (node.presence.flag) found.push_back(node.presence.flag->index);
  if (const Rows* rows = node.as<Rows>()) {
    if (rows->number) found.push_back(rows->number->index);
    if (rows->position) found.push_back(rows->position->index);
  }
  for (const ShapeNode& child : node.children) {
    if (child.as<Rows>() == nullptr) add_columns_in(child, found);
  }
}

/// The nearest node of rows above the last one of `path`. If `table` is set, only a node of that table
/// counts.
const ShapeNode* enclosing_rows(const RowsPath& path, const Table* table) {
  const auto found = std::find_if(path.nodes.rbegin() + 1, path.nodes.rend(), [&](const ShapeNode* node) {
    return node->as<Rows>() != nullptr && (table == nullptr || &node->table() == table);
  });
  return found == path.nodes.rend() ? nullptr : *found;
}

}  // namespace

const ShapeNode* RowsPath::outer() const { return enclosing_rows(*this, nullptr); }

const ShapeNode& RowsPath::content() const {
  return rows().is_recursive ? *enclosing_rows(*this, &table()) : node();
}

std::vector<RowsPath> rows_paths(const DocumentShape& shape) {
  std::vector<RowsPath> found;
  for (const ShapeNode& root : shape.roots) add_rows_paths(root, {}, found);
  return found;
}

Recursions::Recursions(const DocumentShape& shape) {
  for (const RowsPath& path : rows_paths(shape)) {
    if (path.rows().is_recursive) contents_.emplace_back(&path.node(), &path.content());
  }
}

const ShapeNode& Recursions::content_of(const ShapeNode& node) const {
  for (const auto& [recursive, content] : contents_) {
    if (recursive == &node) return *content;
  }
  return node;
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

const ColumnValue* content_column(const ShapeNode& node) {
  const Rows* rows = node.as<Rows>();
  return rows != nullptr && rows->text ? &*rows->text : node.as<ColumnValue>();
}

bool is_interleaved(const ShapeNode& node) {
  return node.as<Rows>() != nullptr && node.rows().is_interleaved;
}

const ShapeNode* loose_child(const ShapeNode& node, LooseContent kind) {
  const auto found = std::ranges::find(node.children, kind, &ShapeNode::loose);
  return found == node.children.end() ? nullptr : &*found;
}

bool has_own_text(const ShapeNode& node) {
  return has_literal_text(node) || loose_child(node, LooseContent::text) != nullptr;
}

bool has_literal_text(const ShapeNode& node) {
  return std::ranges::any_of(node.children,
                             [](const ShapeNode& child) { return child.as<Literal>() != nullptr; });
}

std::string literal_text_of(const ShapeNode& node) {
  std::string text;
  for (const ShapeNode& child : node.children) {
    if (const auto* literal = child.as<Literal>()) text += literal->text;
  }
  return text;
}

bool keeps_element_for_null(const ShapeNode& node) {
  const auto is_column = [](const ShapeAttribute& attribute) { return attribute.column() != nullptr; };
  return node.as<Rows>() != nullptr || node.presence.is_nillable || node.presence.flag ||
         std::ranges::any_of(node.attributes, is_column);
}

bool changes_type(const Name& attribute) {
  return attribute.namespace_uri() == namespaces::xsi &&
         (attribute.local_name() == "nil" || attribute.local_name() == "type");
}

Name element_name_of(const ShapeNode& node, const MappingOptions& options) {
  return {node.namespace_uri.value_or(options.target_namespace), node.prefix, node.name};
}

std::vector<const ShapeNode*> inner_rows_of(const ShapeNode& node) {
  std::vector<const ShapeNode*> found;
  add_inner_rows(node, found);
  return found;
}

ColumnList columns_in(const ShapeNode& rows) {
  ColumnList found;
  add_columns_in(rows, found);
  return found;
}

std::vector<std::string> names_of(const Table& table, const ColumnList& columns) {
  std::vector<std::string> names;
  for (const std::size_t column : columns) names.push_back(table.columns[column].name);
  return names;
}

Position template_position(const DocumentShape& shape, const ShapeNode& node) {
  return node.line == 0 ? Position() : Position{.file = shape.template_file, .line = node.line};
}

}  // namespace sqlxml
