#include "schema/src/producer_notes.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"

namespace sqlxml {
namespace {

/// An attribute under any prefix.
std::string_view prefixed_attribute(const XsdNode& node, std::string_view local_name) {
  for (const auto& [name, value] : node.attributes) {
    if (name.substr(name.find(':') + 1) == local_name) return value;
  }
  return {};
}

bool is_marked(const XsdNode& node, std::string_view local_name) {
  return prefixed_attribute(node, local_name) == "true";
}

/// Names with spaces or commas between them.
std::vector<DeclaredPath> listed_fields(std::string_view names) {
  const auto is_separator = [](char c) { return is_space(c) || c == ','; };
  std::vector<DeclaredPath> fields;
  while (!names.empty()) {
    const std::string_view name = take_while(names, [&](char c) { return !is_separator(c); });
    if (!name.empty()) fields.push_back({.steps = {std::string(name)}});
    take_while(names, is_separator);
  }
  return fields;
}

/// An msdata:Relationship is a foreign key that nothing enforces. It stands inside the declaration of its
/// child table if that is nested.
void add_relationship(const XsdNode& note, bool is_nested, DeclaredElement& data_set,
                      std::deque<DeclaredKey>& keys) {
  const auto add_side = [&](std::string_view table, std::string_view columns) -> DeclaredKey& {
    DeclaredKey& key =
        keys.emplace_back(DeclaredKey{.name = std::string(note.attribute("name")),
                                      .selector = {{true, {std::string(prefixed_attribute(note, table))}}},
                                      .fields = listed_fields(prefixed_attribute(note, columns))});
    data_set.keys.push_back(&key);
    return key;
  };
  const DeclaredKey& parent = add_side("parent", "parentkey");
  DeclaredKey& child = add_side("child", "childkey");
  child.referred = &parent;
  child.is_nesting = is_nested;
}

void add_data_set_notes(const XsdNode& node, bool is_in_element, DeclaredElement& data_set,
                        std::deque<DeclaredKey>& keys) {
  if (node.name == "Relationship") add_relationship(node, is_in_element, data_set, keys);
  if (node.name == "xs:unique" || node.name == "xs:key" || node.name == "xs:keyref") {
    const auto key = std::ranges::find(keys, node.attribute("name"), &DeclaredKey::name);
    if (key == keys.end()) return;
    key->is_primary = is_marked(node, "PrimaryKey");
    key->is_nesting = is_marked(node, "IsNested");
  }
  const bool is_table = node.name == "xs:element" && !is_marked(node, "IsDataSet");
  for (const XsdNode& child : node.children)
    add_data_set_notes(child, is_in_element || is_table, data_set, keys);
}

void add_access_indexes(const XsdNode& node, DeclaredElement& table) {
  if (node.name == "index" && node.attribute("unique") == "yes") {
    table.indexes.push_back({.name = std::string(node.attribute("index-name")),
                             .fields = listed_fields(node.attribute("index-key")),
                             .is_primary = node.attribute("primary") == "yes"});
  }
  for (const XsdNode& child : node.children) {
    if (child.name != "xs:complexType") add_access_indexes(child, table);
  }
}

}  // namespace

void add_producer_notes(const XsdNode& schema, std::span<DeclaredElement* const> globals,
                        std::deque<DeclaredKey>& keys) {
  std::map<std::string_view, DeclaredElement*> by_name;
  for (DeclaredElement* element : globals) {
    if (element->name.namespace_uri() == schema.attribute("targetNamespace"))
      by_name[element->name.local_name()] = element;
  }
  for (const XsdNode& node : schema.children) {
    const auto found = by_name.find(node.attribute("name"));
    if (node.name != "xs:element" || found == by_name.end()) continue;
    DeclaredElement& element = *found->second;
    add_access_indexes(node, element);
    element.is_data_set = is_marked(node, "IsDataSet");
    if (element.is_data_set) add_data_set_notes(schema, false, element, keys);
  }
}

}  // namespace sqlxml
