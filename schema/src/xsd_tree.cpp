#include "schema/src/xsd_tree.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/element_names.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

std::string usual_name(std::string_view uri, std::string_view local_name) {
  if (uri == namespaces::xs) return fmt::format("xs:{}", local_name);
  if (uri == namespaces::sqlxml) return fmt::format("sqlxml:{}", local_name);
  return fmt::format("{}{}", uri == namespaces::extensions ? "ext:" : "", local_name);
}

class TreeBuilder final : public XmlHandler {
 public:
  static XsdNode read(ByteSource& xsd) {
    const std::unique_ptr<XmlReader> reader = make_text_reader(xsd);
    TreeBuilder builder(*reader);
    reader->read_all(builder);
    std::vector<XsdNode>& roots = builder.open_.front().children;
    if (roots.size() != 1 || roots.front().name != "xs:schema")
      throw Error("this is not an XSD: its root is not xs:schema", {}, {.file = xsd.name()});
    return std::move(roots.front());
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    check_xsd_depth(open_.size());
    XsdNode node{.name = usual_name(name.namespace_uri(), name.local_name()), .position = reader_.position()};
    for (const auto& [key, value] : attributes)
      node.attributes[std::string(key->qualified())] = to_string(value);
    open_.push_back(std::move(node));
    for (auto& [key, value] : open_.back().attributes) {
      if (key == "type" && open_.back().name == "sqlxml:sqlname") continue;
      if (key == "type" || key == "base" || key == "ref" || key == "refer" || key == "mappedType")
        value = resolve(trim(value));
    }
  }

  void value(const Atom& atom) override {
    if (open_.back().name == "ext:template") append_text(open_.back().content, atom);
  }

  void cdata(Text text) override { value(text); }

  void end_element() override {
    open_[open_.size() - 2].children.push_back(std::move(open_.back()));
    open_.pop_back();
  }

 private:
  explicit TreeBuilder(const XmlReader& reader) : reader_(reader), open_(1) {}

  std::string resolve(std::string_view qualified) const {
    const std::size_t colon = qualified.find(':');
    const std::string declaration =
        colon == std::string_view::npos ? "xmlns" : fmt::format("xmlns:{}", qualified.substr(0, colon));
    const auto scope = std::find_if(open_.rbegin(), open_.rend(), [&](const XsdNode& node) {
      return node.attributes.contains(declaration);
    });
    return usual_name(scope == open_.rend() ? "" : scope->attribute(declaration),
                      qualified.substr(colon + 1));
  }

  const XmlReader& reader_;
  std::vector<XsdNode> open_;
};

void drop_referenced(const XsdNode& node, std::map<std::string_view, const XsdNode*>& elements) {
  if (node.name == "xs:element") elements.erase(node.attribute("ref"));
  for (const XsdNode& child : node.children) drop_referenced(child, elements);
}

}  // namespace

void check_xsd_depth(std::size_t depth) {
  constexpr std::size_t max_xsd_depth = 256;
  if (depth > max_xsd_depth) throw Error(fmt::format("the XSD is nested over {} levels deep", max_xsd_depth));
}

std::string_view XsdNode::attribute(std::string_view key) const {
  const auto found = attributes.find(key);
  return found == attributes.end() ? std::string_view() : found->second;
}

std::optional<std::int64_t> XsdNode::number(std::string_view key) const {
  if (!attributes.contains(key)) return std::nullopt;
  std::string_view text = trim(attribute(key));
  take(text, '+');
  const std::optional<std::int64_t> result = parse_integer<std::int64_t>(text);
  if (!result) throw error(fmt::format("{} must be an integer, not {}", key, quote_value(attribute(key))));
  return result;
}

const XsdNode* XsdNode::child(std::string_view child_name) const {
  const auto found = std::ranges::find(children, child_name, &XsdNode::name);
  return found == children.end() ? nullptr : &*found;
}

const XsdNode* XsdNode::annotation(std::string_view annotation_name) const {
  for (const XsdNode& outer : children) {
    if (outer.name != "xs:annotation") continue;
    for (const XsdNode& info : outer.children) {
      if (const XsdNode* found = info.child(annotation_name)) return found;
    }
  }
  return nullptr;
}

Error XsdNode::error(const std::string& message) const { return Error(message, {}, position); }

XsdTree::XsdTree(ByteSource& xsd) : root_(TreeBuilder::read(xsd)) {
  for (const XsdNode& node : root_.children) {
    if (node.name == "xs:simpleType" || node.name == "xs:complexType") types_[node.attribute("name")] = &node;
    if (node.name == "xs:element") elements_[node.attribute("name")] = &node;
  }
}

const XsdNode& XsdTree::document_element() const {
  std::map<std::string_view, const XsdNode*> candidates = elements_;
  drop_referenced(root_, candidates);
  if (candidates.size() == 1) return *candidates.begin()->second;
  throw root_.error(fmt::format("the XSD must declare one root element, not {}", candidates.size()));
}

const XsdNode* XsdTree::type_named(std::string_view name) const {
  const auto found = types_.find(name);
  return found == types_.end() ? nullptr : found->second;
}

const XsdNode* XsdTree::type_of(const XsdNode& element) const {
  if (element.attributes.contains("type")) return type_named(element.attribute("type"));
  const XsdNode* complex = element.child("xs:complexType");
  return complex != nullptr ? complex : element.child("xs:simpleType");
}

std::vector<XsdElement> XsdTree::elements_of(const XsdNode& complex_type) const {
  std::vector<XsdElement> found;
  collect_elements(complex_type, {nullptr, {}, false, false}, found);
  return found;
}

void XsdTree::collect_elements(const XsdNode& group, const XsdElement& outer,
                               std::vector<XsdElement>& found) const {
  for (const XsdNode& node : group.children) {
    if (node.name == "xs:annotation") continue;
    XsdElement element{
        &node,
        {},
        outer.is_optional || group.name == "xs:choice" || node.number("minOccurs") == 0,
        outer.is_repeated || node.attribute("maxOccurs") == "unbounded" || node.number("maxOccurs") > 1};
    if (node.name == "xs:sequence" || node.name == "xs:all" || node.name == "xs:choice") {
      collect_elements(node, element, found);
      continue;
    }
    if (node.name != "xs:element") throw node.error(fmt::format("{} has no counterpart in SQL", node.name));
    if (node.attributes.contains("ref")) {
      const auto global = elements_.find(node.attribute("ref"));
      if (global == elements_.end())
        throw node.error("no element is named " + quote_name(node.attribute("ref")));
      element.declaration = global->second;
    }
    element.name = identifier_of_element(element.declaration->attribute("name"));
    if (element.name.empty()) throw node.error("an element has no name");
    const std::string_view nillable = element.declaration->attribute("nillable");
    element.is_optional = element.is_optional || nillable == "true" || nillable == "1";
    found.push_back(element);
  }
}

std::vector<std::string> name_parts(std::string_view name) {
  std::vector<std::string> parts;
  do {
    parts.push_back(identifier_of_element(take_while(name, [](char c) { return c != '.'; })));
  } while (take(name, '.'));
  return parts;
}

}  // namespace sqlxml
