#include "mapping/src/shape_cursor.hpp"

#include <algorithm>

#include "mapping/internal/element_names.hpp"

namespace sqlxml {
namespace {

void add_identifiers(const std::vector<ShapeNode>& nodes, std::size_t depth,
                     std::vector<std::string>& found) {
  for (const ShapeNode& node : nodes) {
    if (depth == 0) {
      found.push_back(identifier_of_element(node.name));
    } else if (node.as<Wrapper>() != nullptr) {
      add_identifiers(node.children, depth - 1, found);
    }
  }
}

}  // namespace

ShapeCursor::ShapeCursor(const DocumentShape& shape, const NodeMaker& make_missing_node)
    : shape_(shape), make_missing_node_(make_missing_node) {
  index(nullptr, shape.roots);
}

void ShapeCursor::index(const ShapeNode* parent, const std::vector<ShapeNode>& children) {
  for (const ShapeNode& child : children) {
    children_[{parent, identifier_of_element(child.name)}] = &child;
    const auto* wrapper = child.as<Wrapper>();
    if (wrapper == nullptr) continue;
    if (wrapper->table != nullptr) unseen_tables_.insert(wrapper->table);
    index(&child, child.children);
  }
}

ShapeCursor::Match ShapeCursor::find_child(std::string_view xml_name) {
  // The rows in a table's wrapper have a fixed name, which is no SQL identifier and so is never escaped.
  if (wrapped_table(parent()) != nullptr) {
    const std::vector<ShapeNode>& children = parent()->children;
    const auto found = std::ranges::find(children, xml_name, &ShapeNode::name);
    return {found == children.end() ? nullptr : &*found};
  }
  std::string identifier = identifier_of_element(xml_name);
  if (const auto found = children_.find({parent(), identifier}); found != children_.end())
    return {found->second};
  return make_missing_node_ ? make_child(xml_name, std::move(identifier)) : Match{nullptr};
}

ShapeCursor::Match ShapeCursor::make_child(std::string_view xml_name, std::string identifier) {
  std::vector<std::string> path;
  path.reserve(open_.size() + 1);
  for (const ShapeNode* wrapper : open_) path.push_back(identifier_of_element(wrapper->name));
  path.push_back(std::move(identifier));

  MadeNode& latest = made_[open_.size()];
  if (latest.path == path) return {&latest.node};
  latest.node = make_missing_node_(xml_name, path);
  latest.path = std::move(path);
  return {.node = &latest.node, .is_new = true};
}

void ShapeCursor::open(const ShapeNode& wrapper) {
  open_.push_back(&wrapper);
  unseen_tables_.erase(wrapped_table(&wrapper));
}

std::vector<std::string> ShapeCursor::identifiers_at_this_depth() const {
  std::vector<std::string> found;
  add_identifiers(shape_.roots, open_.size(), found);
  return found;
}

}  // namespace sqlxml
