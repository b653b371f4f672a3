#include "tests/schema/random/random_xsd.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "tests/schema/random/random_type.hpp"

namespace sqlxml::test {
namespace {

constexpr std::string_view xsi_declaration = " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
constexpr std::size_t documents_per_case = 6;

std::string schema_with(std::string_view attributes, std::string_view content) {
  return fmt::format("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'{}{}>\n{}</xs:schema>",
                     xsi_declaration, attributes, content);
}

std::string simple_type(std::string_view name, const RandomType& type) {
  return fmt::format("<xs:simpleType name='{}'>{}</xs:simpleType>\n", name, type.definition);
}

struct Node {
  std::string name;
  std::map<std::string, std::string> attributes{};
  std::string text{};
  std::vector<Node> children{};
  const RandomType* type = nullptr;  ///< Of the text.
  bool has_default = false;

  std::string to_xml(std::string_view declarations = {}) const {
    std::string xml = "<" + name + std::string(declarations);
    for (const auto& [key, value] : attributes) xml += fmt::format(" {}='{}'", key, value);
    xml += ">" + text;
    for (const Node& child : children) xml += child.to_xml();
    return xml + "</" + name + ">";
  }
};

/// Element i has the type i. The first few are simple, and a complex one has only earlier elements in it.
class StructureGenerator {
 public:
  explicit StructureGenerator(Choices& choices) : choices_(choices) {}

  ValidationCase generate() {
    const std::string target = choices_.one_in(2) ? " xmlns='urn:t'" : "";
    while (types_.size() < simple_count) add_simple_element();
    for (std::size_t count = 1 + choices_.below(3); count > 0; --count) add_complex_element();
    ValidationCase result{schema_with(
        target.empty() ? "" : target + " targetNamespace='urn:t' elementFormDefault='qualified'", xsd_)};
    while (result.documents.size() < documents_per_case) {
      budget_ = 200;
      Node root = instance_of(elements_.size() - 1);
      if (result.documents.size() > 1) damage(root);
      result.documents.push_back(root.to_xml(fmt::format("{}{} xmlns:o='urn:o'", target, xsi_declaration)));
    }
    return result;
  }

 private:
  static constexpr std::size_t simple_count = 5;
  static constexpr std::size_t unbounded = 99;

  struct Term {
    std::string kind;  ///< As the XSD calls it.
    std::size_t least = 1;
    std::size_t most = 1;
    std::size_t element = 0;
    std::vector<Term> members{};
  };

  struct ElementPlan {
    std::string properties{};  ///< Attributes of its declaration.
    bool is_nillable = false;
    bool is_global = true;
    bool has_substitute = false;
    std::optional<Term> content{};
    std::map<std::string, std::size_t> attributes{};  ///< The type of each.
  };

  static std::string name_of(std::size_t element) { return fmt::format("e{}", element); }

  /// Xerces compares some fixed values as text, and checks the others' canonical forms against the patterns.
  bool can_be_fixed(std::size_t type) const {
    const std::string& definition = types_[type].definition;
    return std::ranges::none_of(std::array{"pattern", "QName", "list", "union", "duration", "base64"},
                                [&](std::string_view word) { return contains(definition, word); });
  }

  void add_simple_element() {
    const std::size_t index = types_.size();
    xsd_ += simple_type(fmt::format("T{}", index), types_.emplace_back(random_type(choices_)));
    ElementPlan plan{.is_global = choices_.one_in(2)};
    if (can_be_fixed(index) && choices_.one_in(4)) {
      plan.properties =
          fmt::format(" {}='{}'", choices_.among({"default", "fixed"}), types_.back().usual_value);
    } else {
      plan.is_nillable = choices_.one_in(3);
    }
    declare(std::move(plan));
  }

  void add_complex_element() {
    const std::size_t index = elements_.size();
    ElementPlan plan{.is_nillable = choices_.one_in(5)};
    next_element_ = choices_.below(index);
    plan.content = choices_.one_in(6) ? random_all() : random_group(2);
    std::string attributes;
    for (std::size_t count = choices_.below(3); count > 0; --count) {
      const std::size_t type = choices_.below(simple_count);
      plan.attributes[fmt::format("a{}", count)] = type;
      attributes += fmt::format("<xs:attribute name='a{}' type='T{}'{}/>", count, type,
                                choices_.among({"", " use='required'"}));
    }
    if (choices_.one_in(4)) attributes += "<xs:anyAttribute namespace='##other' processContents='lax'/>";
    xsd_ += fmt::format("<xs:complexType name='T{}'{}>{}{}</xs:complexType>\n", index,
                        choices_.one_in(5) ? " mixed='true'" : "", text_of(*plan.content), attributes);
    xsd_ += fmt::format(
        "<xs:complexType name='X{0}'><xs:complexContent><xs:extension base='T{0}'>"
        "<xs:attribute name='extra' use='required'/></xs:extension></xs:complexContent></xs:complexType>\n",
        index);
    plan.properties = choices_.among({"", "", "", " block='extension'", " block='substitution'"});
    declare(std::move(plan));
  }

  void declare(ElementPlan plan) {
    const std::size_t index = elements_.size();
    if (plan.is_nillable) plan.properties += " nillable='true'";
    plan.has_substitute = plan.is_global && choices_.one_in(4);
    if (plan.is_global)
      xsd_ += fmt::format("<xs:element name='e{0}' type='T{0}'{1}/>\n", index, plan.properties);
    if (plan.has_substitute)
      xsd_ += fmt::format("<xs:element name='s{0}' substitutionGroup='e{0}'/>\n", index);
    elements_.push_back(std::move(plan));
  }

  Term with_occurrence(Term term) {
    if (choices_.one_in(2)) return term;
    term.least = choices_.below(3);
    term.most = choices_.one_in(3) ? unbounded : std::max<std::size_t>(1, term.least + choices_.below(3));
    return term;
  }

  /// Names mostly come in turn, so that most models are not ambiguous.
  Term random_element() { return {.kind = "element", .element = next_element_++ % elements_.size()}; }

  Term random_all() {
    Term all{.kind = "all", .least = choices_.below(2)};
    for (std::size_t count = 1 + choices_.below(4); count > 0; --count)
      all.members.emplace_back(random_element()).least = choices_.below(2);
    return all;
  }

  Term random_group(int depth) {
    Term group{choices_.among({"sequence", "sequence", "choice"})};
    for (std::size_t count = 1 + choices_.below(3); count > 0; --count) {
      if (depth > 0 && choices_.one_in(4)) {
        group.members.push_back(random_group(depth - 1));
      } else {
        group.members.push_back(with_occurrence(choices_.one_in(12) ? Term{"any"} : random_element()));
      }
    }
    return with_occurrence(std::move(group));
  }

  std::string text_of(const Term& term) {
    const std::string occurs = fmt::format("minOccurs='{}' maxOccurs='{}'", term.least,
                                           term.most == unbounded ? "unbounded" : std::to_string(term.most));
    if (term.kind == "any") {
      return fmt::format("<xs:any namespace='{}' processContents='{}' {}/>",
                         choices_.among({"##other", "urn:o"}), choices_.among({"skip", "lax"}), occurs);
    }
    if (term.kind == "element") {
      const ElementPlan& plan = elements_[term.element];
      if (plan.is_global) return fmt::format("<xs:element ref='e{}' {}/>", term.element, occurs);
      return fmt::format("<xs:element name='e{0}' type='T{0}'{1} {2}/>", term.element, plan.properties,
                         occurs);
    }
    std::string members;
    for (const Term& member : term.members) members += text_of(member);
    return fmt::format("<xs:{0} {1}>{2}</xs:{0}>", term.kind, occurs, members);
  }

  Node instance_of(std::size_t element) {
    const ElementPlan& plan = elements_[element];
    Node node{plan.has_substitute && choices_.one_in(3) ? fmt::format("s{}", element) : name_of(element)};
    for (const auto& [name, type] : plan.attributes) node.attributes[name] = types_[type].usual_value;
    if (plan.is_nillable && node.name == name_of(element) && choices_.one_in(4)) {
      node.attributes["xsi:nil"] = "true";
    } else if (plan.content) {
      if (choices_.one_in(10))
        node.attributes.insert({{"xsi:type", fmt::format("X{}", element)}, {"extra", ""}});
      add_children(*plan.content, node.children);
    } else {
      node.type = &types_[element];
      node.text = node.type->usual_value;
      node.has_default = !plan.is_nillable && !plan.properties.empty();
    }
    return node;
  }

  void add_children(const Term& term, std::vector<Node>& children) {
    const std::size_t spare = std::min<std::size_t>(term.most - term.least, 2);
    for (std::size_t count = term.least + choices_.below(spare + 1); count > 0 && budget_ > 0; --count) {
      --budget_;
      if (term.kind == "any") {
        children.push_back({"o:any", {{"a", "1"}}, "text"});
      } else if (term.kind == "element") {
        children.push_back(instance_of(term.element));
      } else if (term.kind == "choice") {
        add_children(choices_.among(term.members), children);
      } else {
        for (const Term& member : term.members) add_children(member, children);
        if (term.kind == "all" && !children.empty())
          std::swap(children.front(), children[choices_.below(children.size())]);
      }
    }
  }

  void damage(Node& node) {
    std::vector<Node>& children = node.children;
    if (children.empty()) return damage_alone(node);
    const auto child = children.begin() + static_cast<std::ptrdiff_t>(choices_.below(children.size()));
    switch (choices_.below(8)) {
      case 0: children.erase(child); break;
      case 1: children.insert(child, Node(*child)); break;
      case 2: std::swap(*child, children[choices_.below(children.size())]); break;
      case 3: children.insert(child, instance_of(choices_.below(simple_count))); break;
      case 4: damage_alone(node); break;
      default:
        if (child->name != "o:any") damage(*child);
    }
  }

  void damage_alone(Node& node) {
    switch (choices_.below(node.type != nullptr ? 12 : 6)) {
      case 0:
        node.attributes[choices_.among({"a1", "a2", "b", "o:b"})] = choices_.among({"1", "a", ""});
        break;
      case 1: node.attributes.erase(choices_.among({"a1", "a2", "extra", "xsi:nil"})); break;
      case 2:
        // Xerces forgets xsi:nil at the end of a child.
        if (node.children.empty()) node.attributes["xsi:nil"] = "true";
        break;
      case 3:
        if (!node.attributes.contains("xsi:nil")) node.text += choices_.among({"x", " "});
        break;
      case 4:
        if (!node.attributes.contains("xsi:nil")) node.children.push_back({"stray"});
        break;
      case 5: {
        // Xerces lets any simple type of the XSD replace a complex one.
        const std::size_t first = node.type != nullptr ? 0 : simple_count;
        node.attributes["xsi:type"] =
            fmt::format("T{}", first + choices_.below(elements_.size() + 1 - first));
        break;
      }
      default: node.text = choices_.among(node.type->values);
    }
    // Xerces gives an element its default value even if it holds white space.
    if (node.has_default && trim(node.text).empty()) node.text.clear();
  }

  Choices& choices_;
  std::string xsd_;
  std::vector<RandomType> types_;
  std::vector<ElementPlan> elements_;
  std::size_t next_element_ = 0;
  std::size_t budget_ = 0;  ///< How many more terms a document may have, since nested counts multiply.
};

}  // namespace

ValidationCase random_structure_case(Choices& choices) { return StructureGenerator(choices).generate(); }

ValidationCase random_value_case(Choices& choices) {
  const RandomType type = random_type(choices);
  ValidationCase result{schema_with(
      "",
      simple_type("T", type) +
          "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='v' type='T' minOccurs='0' "
          "maxOccurs='2'/></xs:sequence><xs:attribute name='a' type='T'/></xs:complexType></xs:element>")};
  for (const std::string& value : type.values) {
    // The reader's fast path takes an element only if it has met its name before.
    const std::string content = choices.one_in(3)
                                    ? fmt::format(" a='{}'>", value)
                                    : fmt::format("><v>{}</v><v>{}</v>", type.usual_value, value);
    result.documents.push_back(fmt::format("<r{}{}</r>", xsi_declaration, content));
  }
  return result;
}

ValidationCase random_key_case(Choices& choices) {
  const RandomType first = random_key_type(choices);
  const RandomType second = random_key_type(choices);
  std::string fields = fmt::format("<xs:field xpath='{}'/>", choices.among({"v", "./v", "@a", "v|w"}));
  if (choices.one_in(2)) fields += "<xs:field xpath='@b'/>";
  const std::string kind = choices.among({"key", "unique"});
  const std::string key = fmt::format("<xs:{0} name='K'><xs:selector xpath='{1}'/>{2}</xs:{0}>", kind,
                                      choices.among({"k", "./k", ".//k", "k|g/k", "*"}), fields);
  const std::string keyref =
      fmt::format("<xs:keyref name='R' refer='K'><xs:selector xpath='{}'/>{}</xs:keyref>",
                  choices.among({"f", ".//f"}), fields);
  const bool has_ids = choices.one_in(6);
  ValidationCase result{schema_with("", simple_type("A", first) + simple_type("B", second) +
                                            fmt::format(R"(
      <xs:complexType name='Row'>
        <xs:sequence><xs:element name='v' type='A' minOccurs='0'/><xs:element name='w' type='A' minOccurs='0'/></xs:sequence>
        <xs:attribute name='a' type='A'/><xs:attribute name='b' type='B'/>
        <xs:attribute name='id' type='xs:ID'/><xs:attribute name='to' type='xs:IDREFS'/>
      </xs:complexType>
      <xs:element name='r'><xs:complexType><xs:sequence><xs:element name='scope' maxOccurs='2'>
        <xs:complexType><xs:choice minOccurs='0' maxOccurs='unbounded'>
          <xs:element name='k' type='Row'/><xs:element name='f' type='Row'/>
          <xs:element name='g'><xs:complexType><xs:sequence><xs:element name='k' type='Row'/></xs:sequence></xs:complexType></xs:element>
        </xs:choice></xs:complexType>{}
      </xs:element></xs:sequence></xs:complexType></xs:element>)",
                                                        has_ids ? "" : key + keyref))};

  const auto random_row = [&] {
    Node row{choices.among({"k", "k", "f"})};
    const std::string& value = choices.among(first.values);
    if (!choices.one_in(12)) row.attributes["a"] = value;
    if (!choices.one_in(12)) row.attributes["b"] = choices.among(second.values);
    if (!choices.one_in(12)) row.children.push_back({"v", {}, value});
    if (choices.one_in(12)) row.children.push_back({"w", {}, value});
    if (has_ids && row.name == "k") row.attributes["id"] = choices.among({"a", "b", " c ", "d"});
    if (has_ids && row.name == "f") row.attributes["to"] = choices.among({"a", "b c", "c"});
    return row.name == "k" && choices.one_in(6) ? Node{"g", {}, {}, {row}} : row;
  };
  while (result.documents.size() < documents_per_case) {
    Node root{"r"};
    for (std::size_t scopes = 1 + choices.below(2); scopes > 0; --scopes) {
      Node& scope = root.children.emplace_back(Node{"scope"});
      for (std::size_t rows = choices.below(4); rows > 0; --rows) scope.children.push_back(random_row());
    }
    result.documents.push_back(root.to_xml(xsi_declaration));
  }
  return result;
}

ValidationCase random_validation_case(Choices& choices) {
  switch (choices.below(4)) {
    case 0: return random_value_case(choices);
    case 1: return random_key_case(choices);
    default: return random_structure_case(choices);
  }
}

}  // namespace sqlxml::test
