#include "sources/document/src/outline.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/wide_hash.hpp"
#include "mapping/internal/element_names.hpp"

namespace sqlxml::document {
namespace {

std::string index_key(const OutlineElement& parent, const Name& name,
                      std::optional<std::string_view> label = {}) {
  std::string key;
  append_bits(key, reinterpret_cast<std::uintptr_t>(&parent));
  key.append(name.local_name()).append(1, '\0').append(name.namespace_uri());
  if (label) key.append(1, '\0').append(*label);
  return key;
}

}  // namespace

Error limit_error(std::string_view what, std::size_t limit) {
  return Error(fmt::format("the document passes the limit of {} {}", limit, what));
}

std::string OutlineChild::sql_name() const {
  return label && !label->empty() ? *label : sql_name_of(name.local_name());
}

bool OutlineElement::has_data_attributes() const {
  return std::ranges::find(attributes, OutlineAttribute::Role::data, &OutlineAttribute::role) !=
         attributes.end();
}

bool OutlineElement::has_data_children() const {
  return !is_markup && (has_wildcard || std::ranges::find(children, OutlineChild::Role::data,
                                                          &OutlineChild::role) != children.end());
}

bool OutlineElement::has_value() const {
  if (has_data_children()) return false;
  if (is_markup || has_text || text.is_declared()) return true;
  if (declared != nullptr && declared->type->content == DeclaredType::Content::anything) return true;
  return !has_children && (has_spaces || !(has_data_attributes() || is_database_table));
}

OutlineChild* Outline::find_child(const OutlineElement& parent, const Name& name,
                                  std::optional<std::string_view> label) const {
  const auto found = child_index_.find(index_key(parent, name, label));
  return found == child_index_.end() ? nullptr : found->second;
}

OutlineAttribute* Outline::find_attribute(const OutlineElement& element, const Name& name) const {
  const auto found = attribute_index_.find(index_key(element, name));
  return found == attribute_index_.end() ? nullptr : found->second;
}

void Outline::count_path(std::size_t siblings) {
  if (children_.size() + attributes_.size() == max_paths) throw limit_error("distinct paths", max_paths);
  // Each is a column or a table, so the first pass need not go on to find that out.
  if (siblings == max_columns + max_tables) throw limit_error("distinct names in one element", siblings);
}

OutlineChild& Outline::add_child(OutlineElement& parent, const Name& name,
                                 std::optional<std::string_view> label) {
  count_path(parent.children.size());
  OutlineChild& child =
      children_.emplace_back(OutlineChild{name, std::optional<std::string>(label), parent.children.size()});
  parent.children.push_back(&child);
  child_index_[index_key(parent, name, label)] = &child;
  return child;
}

OutlineElement& Outline::add_element(OutlineElement& parent, OutlineChild& edge) {
  if (parent.depth == max_path_depth) throw limit_error("levels without a recursion", max_path_depth);
  edge.element = &elements_.emplace_back(OutlineElement{&parent, &edge, parent.depth + 1});
  return *edge.element;
}

OutlineAttribute& Outline::add_attribute(OutlineElement& element, const Name& name, std::size_t place) {
  count_path(element.attributes.size());
  OutlineAttribute& attribute = attributes_.emplace_back(OutlineAttribute{name});
  element.attributes.insert(element.attributes.begin() + static_cast<std::ptrdiff_t>(place), &attribute);
  attribute_index_[index_key(element, name)] = &attribute;
  return attribute;
}

bool is_row_name(std::string_view local_name) { return is_one_of_in_any_case(local_name, "ROW RECORD REC"); }

std::string sql_name_of(std::string_view local_name) {
  std::string identifier = identifier_of_element(local_name);
  // No database allows U+0000 in a name.
  return identifier.empty() || contains(identifier, {"\0", 1}) ? std::string(local_name) : identifier;
}

std::string path_of(const OutlineElement& element) {
  if (element.parent == nullptr) return {};
  const OutlineChild& edge = *element.edge;
  return fmt::format("{}/{}{}", path_of(*element.parent), edge.name.qualified(),
                     edge.label ? "[" + *edge.label + "]" : "");
}

}  // namespace sqlxml::document
