#include "sources/document/src/outline_builder.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "sources/document/src/declared_keys.hpp"
#include "sources/document/src/producers.hpp"
#include "sources/document/src/xsd_facts.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::document {
namespace {

constexpr std::size_t max_departures = 20;

/// Programs are careless about whether local elements are qualified, so the namespace only breaks a tie.
const DeclaredChild* find_declared_child(const DeclaredType& type, const Name& name) {
  const DeclaredChild* found = nullptr;
  for (const DeclaredChild& child : type.children) {
    const Name& own = child.element->name;
    if (own.local_name() != name.local_name()) continue;
    if (own.namespace_uri() == name.namespace_uri()) return &child;
    if (!type.allows_other_children && (own.namespace_uri().empty() || name.namespace_uri().empty()))
      found = &child;
  }
  return found;
}

bool has_structure(const DeclaredElement& element) {
  return element.type->content == DeclaredType::Content::elements || own_attribute_count(*element.type) > 0;
}

void declare(ValueProfile& values, const DeclaredValue& declared,
             std::optional<std::string> default_text = {}) {
  const bool is_hex = declared.encoding == BinaryEncoding::hex;
  values.declare(declared.type, {.binary = is_hex ? Notation::Binary::hex : Notation::Binary::base64,
                                 .default_text = std::move(default_text)});
}

void declare(OutlineAttribute& attribute, const DeclaredAttribute& declared) {
  declare(attribute.values, declared.value);
  attribute.is_required = declared.use == DeclaredUse::required;
  attribute.default_text = declared.value.default_text;
}

/// The rows of different tables may all be named `row`, so for those the parents must agree too.
OutlineElement* namesake_among_ancestors(OutlineElement& parent, const OutlineChild& child) {
  for (OutlineElement* above = &parent; above->parent != nullptr && !child.label; above = above->parent) {
    if (above->declared != nullptr || above->edge->label || !is_same_name(above->edge->name, child.name))
      continue;
    const OutlineChild* wrapper = above->parent->edge;
    if (!is_row_name(child.name.local_name()) || above == &parent ||
        (wrapper != nullptr && is_same_name(wrapper->name, parent.edge->name)))
      return above;
  }
  return nullptr;
}

}  // namespace

void OutlineBuilder::use_xsd(std::unique_ptr<Declarations> xsd) { xsds_.push_back({std::move(xsd)}); }

void OutlineBuilder::use_inline_xsd(OutlineElement& parent, const std::string& text,
                                    const Position& position) {
  const bool has_given_xsd = !xsds_.empty() && xsds_.front().parent == nullptr;
  if (has_given_xsd || !inline_texts_.insert(text).second) return;
  try {
    StringSource source(text);
    xsds_.push_back({std::make_unique<Declarations>(source, XsdFiles::none), &parent});
  } catch (const Error& error) {
    return warn(
        fmt::format("this XSD is passed over, and the tables are inferred: {}", error.diagnostic().message),
        position);
  }
  Xsd& xsd = xsds_.back();
  for (OutlineElement& element : outline_.elements()) {
    const bool is_declared_root = element.declared != nullptr && element.parent->declared == nullptr;
    const DeclaredElement* declared =
        is_declared_root ? xsd.declarations->find(element.declared->name) : nullptr;
    if (declared == nullptr) continue;
    xsd.is_used = true;
    redeclare(element, *declared);
  }
  // The XSD may be inside the very element that it declares.
  if (parent.parent == nullptr || parent.declared != nullptr || parent.count > 1) return;
  if (const DeclaredElement* declared = xsd.declarations->find(parent.edge->name)) {
    xsd.is_used = true;
    attach(parent, *declared);
  }
}

/// A later document has another XSD for the same element. Where the two differ in a type, only text holds
/// both.
void OutlineBuilder::redeclare(OutlineElement& element, const DeclaredElement& declared) {
  const DeclaredType& type = *declared.type;
  const auto widen = [](ValueProfile& values, const std::optional<DeclaredValue>& earlier,
                        const std::optional<DeclaredValue>& later) {
    if (earlier && later && earlier->type != later->type) values.declare(CharacterType{});
  };
  const DeclaredType* earlier = element.declared == nullptr ? nullptr : element.declared->type;
  element.declared = &declared;
  if (declared.is_data_set) list_data_set_tables(declared);
  if (earlier != nullptr) widen(element.text, earlier->value, type.value);
  for (const DeclaredAttribute& later : type.attributes) {
    OutlineAttribute* attribute = outline_.find_attribute(element, later.name);
    if (attribute != nullptr)
      widen(attribute->values, DeclaredValue{attribute->values.type(true)}, later.value);
  }
  for (OutlineChild* child : element.children) {
    child->declared = find_declared_child(type, child->name);
    child->is_required =
        child->is_required && child->declared != nullptr && child->declared->use == DeclaredUse::required;
    if (child->declared != nullptr && child->element != nullptr && child->element->edge == child)
      redeclare(*child->element, *child->declared->element);
  }
}

OutlineChild& OutlineBuilder::child(OutlineElement& parent, const Name& name,
                                    std::optional<std::string_view> label) {
  OutlineChild* known = outline_.find_child(parent, name, label);
  return known != nullptr ? *known : add_child(parent, name, label);
}

OutlineChild& OutlineBuilder::add_child(OutlineElement& parent, const Name& name,
                                        std::optional<std::string_view> label,
                                        std::span<const Attribute> attributes) {
  const OutlineChild::Role role = role_of_child(parent, name);
  OutlineChild& child = outline_.add_child(parent, name, label);
  child.role = role;
  const DeclaredElement* declared =
      role == OutlineChild::Role::data ? declaration_for(parent, child) : nullptr;
  if (child.role != OutlineChild::Role::data) return child;

  const bool is_shared = is_data_set_row(parent, declared != nullptr && has_structure(*declared), attributes);
  child.element = earlier_element(parent, child, declared, is_shared);
  if (child.element != nullptr) return child;

  OutlineElement& element = outline_.add_element(parent, child);
  if (label) add_attribute(element, {&outline_.labels.find(name.local_name())->second, Text(*label)}, 0);
  if (is_shared) {
    data_set_tables_.emplace(name.local_name(), &element);
    element.part = Part::data_set_row;
    element.is_table = element.is_database_table = true;
  }
  recognize_part(outline_, element);
  if (declared != nullptr) attach(element, *declared);
  if (declared == nullptr && !element.is_database_table && !parent.is_database_table)
    child.namesake = namesake_among_ancestors(parent, child);
  watch_if_key(element.text, parent, name);
  return child;
}

/// It may also find that the child is a wildcard's.
const DeclaredElement* OutlineBuilder::declaration_for(OutlineElement& parent, OutlineChild& child) {
  if (parent.declared == nullptr) return global_declaration(parent, child.name);
  const DeclaredType& type = *parent.declared->type;
  child.declared = find_declared_child(type, child.name);
  if (child.declared != nullptr) {
    child.repeats = child.declared->repeats;
    child.is_required = child.declared->use == DeclaredUse::required;
    child.is_not_null = child.is_required && !child.declared->element->is_nillable;
    return child.declared->element;
  }
  // A DataSet writes a nested row that has no parent directly under its root, though its XSD forbids that.
  const auto table = declared_tables_.find(child.name.local_name());
  if (parent.part == Part::data_set && table != declared_tables_.end()) return table->second;
  if (type.allows_other_children) {
    child.role = OutlineChild::Role::wildcard;
  } else {
    note_departure(parent, fmt::format("has the undeclared element {}", quote_name(child.name.qualified())));
  }
  return nullptr;
}

const DeclaredElement* OutlineBuilder::global_declaration(const OutlineElement& parent, const Name& name) {
  for (std::size_t i = xsds_.size(); i-- > 0;) {
    Xsd& xsd = xsds_[i];
    const DeclaredElement* declared = xsd.declarations->find(name);
    // The DiffGram of a single DataTable has another name for the root than its XSD.
    if (declared == nullptr && parent.part == Part::diffgram) declared = xsd.declarations->data_set();
    if (declared == nullptr) continue;
    xsd.is_used = true;
    return declared;
  }
  return nullptr;
}

/// The element that a new child stands for again, or null. With an XSD, a recursion is one of types.
OutlineElement* OutlineBuilder::earlier_element(OutlineElement& parent, const OutlineChild& child,
                                                const DeclaredElement* declared, bool is_shared) {
  const auto table = data_set_tables_.find(child.name.local_name());
  if (is_shared && table != data_set_tables_.end()) return table->second;
  for (OutlineElement* above = &parent; declared != nullptr && above != nullptr; above = above->parent) {
    if (above->declared != nullptr && is_recursion(*above->declared, *declared)) return above;
  }
  return nullptr;
}

void OutlineBuilder::attach(OutlineElement& element, const DeclaredElement& declared) {
  const DeclaredType& type = *declared.type;
  element.declared = &declared;
  element.is_markup = type.content == DeclaredType::Content::markup;
  element.has_wildcard = type.content == DeclaredType::Content::elements && type.allows_other_children;
  // An empty string is a value, though XML Schema would put the default in its place.
  if (type.value && element.count == 0)
    declare(element.text, *type.value,
            type.value->type.is<CharacterType>() ? std::nullopt : declared.default_text);
  if (declared.is_data_set) {
    element.part = Part::data_set;
    list_data_set_tables(declared);
  }
  for (const DeclaredAttribute& attribute : type.attributes) {
    if (attribute.use == DeclaredUse::by_derived_type ||
        outline_.find_attribute(element, attribute.name) != nullptr)
      continue;
    add_attribute(element, {&attribute.name, Text()}, element.attributes.size());
  }
}

void OutlineBuilder::list_data_set_tables(const DeclaredElement& element) {
  std::vector<const DeclaredElement*> pending{&element};
  while (!pending.empty()) {
    const DeclaredType& type = *pending.back()->type;
    pending.pop_back();
    for (const DeclaredChild& child : type.children) {
      if (has_structure(*child.element) &&
          declared_tables_.emplace(child.element->name.local_name(), child.element).second)
        pending.push_back(child.element);
    }
  }
}

OutlineAttribute& OutlineBuilder::add_attribute(OutlineElement& element, const Attribute& given,
                                                std::size_t place) {
  using Role = OutlineAttribute::Role;
  const Name& name = *given.name;
  OutlineAttribute& attribute = outline_.add_attribute(element, name, place);
  const bool is_xsi = name.namespace_uri() == namespaces::xsi;
  const bool is_label = element.edge->label &&
                        is_same_name(name, outline_.labels.find(element.edge->name.local_name())->second);
  if (is_xsi && name.local_name() == "nil") {
    attribute.role = Role::nil;
  } else if (name.is_declaration() || is_label || (is_xsi && name.local_name() != "type")) {
    attribute.role = Role::constant;
    attribute.constant = to_string(given.value);
  } else {
    recognize_attribute(element, attribute);
  }
  if (attribute.role != Role::data || is_xsi) return attribute;

  watch_if_key(attribute.values, element, name);
  if (element.declared == nullptr) return attribute;
  const DeclaredType& type = *element.declared->type;
  const auto declared = std::ranges::find_if(
      type.attributes, [&](const DeclaredAttribute& own) { return is_same_name(own.name, name); });
  if (declared != type.attributes.end()) {
    declare(attribute, *declared);
    if (element.part == Part::data_set_row)
      attribute.default_text.reset();  // A DataSet leaves out only nulls.
  } else if (!type.allows_other_attributes && attribute.sql_name.empty()) {
    note_departure(element, fmt::format("has the undeclared attribute {}", quote_name(name.qualified())));
  }
  return attribute;
}

/// Only a value that is named as an identifier can become a key. Others may be unique by chance.
void OutlineBuilder::watch_if_key(ValueProfile& values, const OutlineElement& owner, const Name& name) {
  if (owner.parent == nullptr || owner.is_database_table) return;
  const bool takes_parents_name = is_row_name(owner.edge->name.local_name()) && owner.parent->edge != nullptr;
  const std::string table =
      to_upper((takes_parents_name ? owner.parent->edge : owner.edge)->name.local_name());
  const std::string column = to_upper(name.local_name());
  if (column == "ID" || column == table + "ID" || column == table + "_ID")
    values.watch_uniqueness(hashes_left_);
}

void OutlineBuilder::fold(OutlineChild& child) {
  const OutlineElement& apart = *child.element;
  OutlineElement& ancestor = *std::exchange(child.namesake, nullptr);
  ancestor.count += apart.count;
  ancestor.has_text = ancestor.has_text || apart.has_text;
  ancestor.has_spaces = ancestor.has_spaces || apart.has_spaces;
  ancestor.text.merge(apart.text);
  child.element = &ancestor;
}

void OutlineBuilder::note_departure(const OutlineElement& element, std::string_view what) {
  std::vector<std::string>& list = element.text.mysql_declaration().empty() ? departures_ : mysql_departures_;
  if (list.size() < max_departures) list.push_back(fmt::format("{} {}", printable(path_of(element)), what));
}

void OutlineBuilder::warn(std::string message, const Position& position) const {
  sqlxml::warn(on_warning_, {std::move(message), std::string(sqlstate::warning), position});
}

/// Unless `is_whole`, this adds only the plain values of the elements that occur.
void OutlineBuilder::complete(OutlineElement& element, bool is_whole) {
  if (element.is_markup) return;
  std::set<const DeclaredChild*> known;
  for (const OutlineChild* child : element.children) {
    known.insert(child->declared);
    if (child->declared != nullptr && child->repeats && !child->declared->repeats)
      note_departure(element, fmt::format("repeats the element {}", quote_name(child->name.qualified())));
    if (child->is_required && child->parent_count + element.nil_count < element.count)
      note_departure(element, fmt::format("lacks the element {}", quote_name(child->name.qualified())));
  }
  for (const OutlineAttribute* attribute : element.attributes) {
    if (attribute->is_required && attribute->values.count() < element.count)
      note_departure(element, fmt::format("lacks the attribute {}", quote_name(attribute->name.qualified())));
  }
  for (const DeclaredChild& declared :
       element.declared == nullptr ? std::span<const DeclaredChild>() : element.declared->type->children) {
    if (known.contains(&declared) || declared.use == DeclaredUse::by_derived_type) continue;
    const bool is_plain = !declared.repeats && declared.element->type->children.empty();
    if (is_whole || is_plain) child(element, declared.element->name);
    if (declared.use == DeclaredUse::required && element.nil_count < element.count)
      note_departure(element,
                     fmt::format("lacks the element {}", quote_name(declared.element->name.qualified())));
  }
}

/// An empty DataSet is written as its XSD alone.
void OutlineBuilder::use_idle_xsds() {
  for (const Xsd& xsd : xsds_) {
    if (xsd.is_used) continue;
    if (xsd.parent == nullptr) {
      const std::vector<OutlineChild*>& roots = outline_.top().children;
      if (roots.empty()) return;
      throw Error(
          fmt::format("the XSD does not declare the element {}", quote_name(roots.front()->name.qualified())),
          sqlstate::invalid_xml_document);
    }
    const DeclaredElement* data_set = xsd.declarations->data_set();
    if (data_set != nullptr && xsd.parent->declared == nullptr) {
      child(*xsd.parent, data_set->name);
    } else if (xsd.parent->parent == nullptr && xsd.parent->children.size() == 1) {
      throw Error("this is an XSD, and has no rows; --xsd takes it together with a document");
    } else {
      warn("an XSD in " + printable(path_of(*xsd.parent)) +
           " declares no element of the document, so it is passed over");
    }
  }
}

std::vector<std::string> OutlineBuilder::finish() {
  use_idle_xsds();
  std::deque<OutlineElement>& elements = outline_.elements();
  for (OutlineElement& element : elements) {
    for (OutlineChild* child : element.children) {
      if (child->namesake != nullptr && !child->element->has_text && !child->element->has_spaces)
        fold(*child);
    }
  }
  const bool is_whole = std::ranges::all_of(elements, [](const OutlineElement& element) {
    return element.declared == nullptr || element.parent->declared != nullptr ||
           fits_in_tables(*element.declared);
  });
  if (!is_whole)
    warn(
        "the XSD allows more than fits in tables, so there are only those for the elements that the "
        "documents have");
  // NOLINTNEXTLINE(modernize-loop-convert): the loop adds elements.
  for (std::size_t i = 0; i < elements.size(); ++i) complete(elements[i], is_whole);
  finish_producers(outline_);
  add_declared_keys(outline_, on_warning_);
  return std::move(departures_);
}

}  // namespace sqlxml::document
