// Compiles Xerces's grammars into components.
#include "schema/src/validation/model.hpp"

#include <algorithm>
#include <functional>
#include <unordered_map>

#include <fmt/format.h>
#include <xercesc/validators/common/ContentSpecNode.hpp>
#include <xercesc/validators/datatype/UnionDatatypeValidator.hpp>
#include <xercesc/validators/schema/SchemaAttDefList.hpp>
#include <xercesc/validators/schema/SchemaSymbols.hpp>
#include <xercesc/validators/schema/XSDLocator.hpp>
#include <xercesc/validators/schema/identity/IC_Field.hpp>
#include <xercesc/validators/schema/identity/IC_KeyRef.hpp>
#include <xercesc/validators/schema/identity/IC_Selector.hpp>
#include <xercesc/validators/schema/identity/XercesXPath.hpp>

#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

using xercesc::ComplexTypeInfo;
using xercesc::ContentSpecNode;
using xercesc::SchemaAttDef;
using xercesc::SchemaElementDecl;
using xercesc::SchemaSymbols;
using xercesc::XMLAttDef;

Derivations derivations_of(int flags) {
  return {(flags & SchemaSymbols::XSD_EXTENSION) != 0, (flags & SchemaSymbols::XSD_RESTRICTION) != 0};
}

Content content_of(const ComplexTypeInfo& type) {
  switch (type.getContentType()) {
    case SchemaElementDecl::Empty: return Content::empty;
    case SchemaElementDecl::Simple: return Content::simple;
    case SchemaElementDecl::Children:
    case SchemaElementDecl::ElementOnlyEmpty: return Content::elements;
    default: return Content::mixed;
  }
}

/// The low bits of a node's type say what it is. The others say how a wildcard is processed, or that a group
/// stood in the XSD.
int kind_of(const ContentSpecNode& node) { return node.getType() & 0x0F; }

Occurrence occurrence_of(const ContentSpecNode& node) {
  return {static_cast<std::uint32_t>(std::max(0, node.getMinOccurs())),
          node.getMaxOccurs() < 0 ? Occurrence::unbounded : static_cast<std::uint32_t>(node.getMaxOccurs())};
}

/// The members of a group. Xerces keeps them as a binary tree, which is as deep as the group is long.
std::vector<const ContentSpecNode*> members_of(const ContentSpecNode& group) {
  std::vector<const ContentSpecNode*> members;
  std::vector<const ContentSpecNode*> pending{group.getSecond(), group.getFirst()};
  while (!pending.empty()) {
    const ContentSpecNode* node = pending.back();
    pending.pop_back();
    if (node == nullptr || node->getMaxOccurs() == 0) continue;
    if (kind_of(*node) == kind_of(group) && occurrence_of(*node) == Occurrence{}) {
      pending.insert(pending.end(), {node->getSecond(), node->getFirst()});
    } else {
      members.push_back(node);
    }
  }
  return members;
}

std::optional<ValueConstraint> constraint_of(const XMLCh* value, bool is_fixed) {
  return value == nullptr ? std::nullopt : std::optional(ValueConstraint{to_utf8(value), is_fixed});
}

}  // namespace

bool Type::derives_from(const Type& ancestor, Derivations forbidden) const {
  for (const Type* type = this; type != nullptr; type = type->base) {
    if (type == &ancestor) return true;
    if (type->derived_by.overlaps(forbidden)) break;
  }
  return !forbidden.restriction && std::ranges::any_of(ancestor.union_members, [&](const Type* member) {
    return derives_from(*member, forbidden);
  });
}

/// A component gets its address when it is first mentioned, and is filled in later. So recursive types need
/// no recursion here.
class Model::Compiler {
 public:
  explicit Compiler(Model& model) : model_(model) {}

  void compile() {
    add_built_ins();
    for (xercesc::SchemaGrammar* grammar : model_.grammars_.all()) add_globals(*grammar);
    while (!unfilled_.empty()) {
      const std::function<void()> fill = std::move(unfilled_.front());
      unfilled_.pop_front();
      fill();
    }
    for (auto& [source, element] : elements_) finish_element(*source, *element);
    for (const PendingContent& content : contents_) finish_content(content);
  }

 private:
  struct PendingContent {
    const ComplexTypeInfo* source;
    Type* type;
    Particle particle{};
    std::vector<ContentModel::Term> terms{};
    ContentModel::Order order = ContentModel::Order::given;
  };

  Symbol& symbol(const xercesc::QName& name) {
    return model_.symbols_.intern(model_.grammars_.uri(name.getURI()), to_utf8(name.getLocalPart()));
  }

  std::string_view uri(unsigned int id) { return model_.symbols_.intern(model_.grammars_.uri(id)); }

  void add_built_ins() {
    const Particle any_children{.kind = Particle::Kind::term, .occurs = {0, Occurrence::unbounded}};
    const ContentModel& children = model_.content_models_.emplace_back(
        any_children, std::vector<ContentModel::Term>(1), ContentModel::Order::given);
    model_.symbols_.intern(namespaces::xs, "anyType").type = &model_.types_.emplace_back(
        Type{.content = Content::mixed, .children = &children, .attribute_wildcard = Wildcard{}});
    for_each_in(
        xercesc::DatatypeValidatorFactory::getBuiltInRegistry(), [&](xercesc::DatatypeValidator& type) {
          model_.symbols_.intern(namespaces::xs, to_utf8(type.getTypeLocalName())).type = &type_of(type);
        });
  }

  void add_globals(xercesc::SchemaGrammar& grammar) {
    const std::string target = to_utf8(grammar.getTargetNamespace());
    const auto add_type = [&](auto& source) {
      const Type& type = type_of(source);
      // Xerces joins the namespace and the name with a comma, and splits them at the first.
      const std::string name = to_utf8(source.getTypeLocalName());
      if (!source.getAnonymous())
        model_.symbols_.intern(target, name.substr(name.rfind(',') + 1)).type = &type;
    };
    for_each_in(grammar.getComplexTypeRegistry(), add_type);
    for_each_in(grammar.getDatatypeRegistry()->getUserDefinedRegistry(), add_type);
    for_each_in(grammar.getAttributeDeclRegistry(), [&](XMLAttDef& attribute) {
      const auto& source = dynamic_cast<SchemaAttDef&>(attribute);
      symbol(*source.getAttName()).attribute = &model_.global_attributes_.emplace_back(attribute_of(source));
    });
    for (auto elements = grammar.getElemEnumerator(); elements.hasMoreElements();) {
      const SchemaElementDecl& source = elements.nextElement();
      if (source.isGlobalDecl()) symbol(*source.getElementName()).element = &element_of(source);
    }
  }

  /// Returns the component for `source`. If it is new, `fill` gets it later.
  template <class Source, class Component, class Known, class Fill>
  Component& component_of(Source& source, std::deque<Component>& owner, Known& known, Fill fill) {
    const auto [entry, is_new] = known.try_emplace(&source);
    if (is_new) {
      entry->second = &owner.emplace_back();
      unfilled_.emplace_back(
          [this, &source, component = entry->second, fill] { std::invoke(fill, this, source, *component); });
    }
    return *entry->second;
  }

  const Type& type_of(xercesc::DatatypeValidator& source) {
    return component_of(source, model_.types_, types_, &Compiler::fill_simple_type);
  }

  const Type& type_of(const ComplexTypeInfo& source) {
    if (source.getBaseComplexTypeInfo() == &source) return model_.any_type();
    return component_of(source, model_.types_, types_, &Compiler::fill_complex_type);
  }

  Element& element_of(const SchemaElementDecl& source) {
    return component_of(source, model_.elements_, elements_, &Compiler::fill_element);
  }

  const IdentityConstraint& identity_constraint_of(const xercesc::IdentityConstraint& source) {
    return component_of(source, model_.identity_constraints_, identity_constraints_,
                        &Compiler::fill_identity_constraint);
  }

  void fill_simple_type(xercesc::DatatypeValidator& source, Type& type) {
    type.content = Content::simple;
    type.value = &model_.simple_types_.of(source);
    const Type* any_simple_type = model_.symbols_.find(namespaces::xs, "anySimpleType").type;
    if (xercesc::DatatypeValidator* base = restricted_base(source)) {
      type.base = &type_of(*base);
    } else {
      type.base = &type == any_simple_type ? &model_.any_type() : any_simple_type;
    }
    if (auto* as_union = dynamic_cast<xercesc::UnionDatatypeValidator*>(&source)) {
      auto& members = *as_union->getMemberTypeValidators();
      for (XMLSize_t i = 0; i < members.size(); ++i)
        type.union_members.push_back(&type_of(*members.elementAt(i)));
    }
  }

  void fill_complex_type(const ComplexTypeInfo& source, Type& type) {
    type.content = content_of(source);
    type.is_abstract = source.getAbstract();
    type.blocked = derivations_of(source.getBlockSet());
    if (source.getDerivedBy() == SchemaSymbols::XSD_EXTENSION) type.derived_by = {.extension = true};
    type.base = &model_.any_type();
    if (source.getBaseComplexTypeInfo() != nullptr) {
      type.base = &type_of(*source.getBaseComplexTypeInfo());
    } else if (source.getBaseDatatypeValidator() != nullptr) {
      type.base = &type_of(*source.getBaseDatatypeValidator());
    }
    add_attributes(source, type);
    if (type.content == Content::simple) {
      type.value = &simple_type_or_any(source.getDatatypeValidator());
    } else if (type.content != Content::empty && source.getContentSpec() != nullptr) {
      PendingContent& content = contents_.emplace_back(PendingContent{&source, &type});
      content.particle = particle_of(*source.getContentSpec(), content);
    }
  }

  const SimpleType& simple_type_or_any(xercesc::DatatypeValidator* source) {
    return model_.simple_types_.of(
        source != nullptr ? *source
                          : *xercesc::DatatypeValidatorFactory::getBuiltInRegistry()->get(u"anySimpleType"));
  }

  void add_attributes(const ComplexTypeInfo& source, Type& type) {
    if (const SchemaAttDef* wildcard = source.getAttWildCard())
      type.attribute_wildcard = wildcard_of(*wildcard);
    const xercesc::XMLAttDefList& attributes = source.getAttDefList();
    for (XMLSize_t i = 0; i < attributes.getAttDefCount(); ++i) {
      const auto& attribute = dynamic_cast<const SchemaAttDef&>(attributes.getAttDef(i));
      if (attribute.getDefaultType() == XMLAttDef::Prohibited) continue;
      AttributeUse& use = type.attributes.emplace_back(attribute_of(attribute));
      use.place = i;
      if (use.is_required) ++type.required_attributes;
      if (use.constraint && !use.is_required) type.has_attribute_defaults = true;
    }
    std::ranges::sort(type.attributes, {}, &AttributeUse::name);
  }

  AttributeUse attribute_of(const SchemaAttDef& source) {
    const XMLAttDef::DefAttTypes use = source.getDefaultType();
    const bool is_fixed = use == XMLAttDef::Fixed || use == XMLAttDef::Required_And_Fixed;
    const SimpleType& type = simple_type_or_any(source.getDatatypeValidator());
    return {&symbol(*source.getAttName()), &type,
            use == XMLAttDef::Required || use == XMLAttDef::Required_And_Fixed,
            constraint_of(is_fixed || use == XMLAttDef::Default ? source.getValue() : nullptr, is_fixed)};
  }

  Wildcard wildcard_of(const SchemaAttDef& source) {
    Wildcard wildcard{.kind = Wildcard::Kind::listed, .processing = Processing::strict};
    if (source.getDefaultType() == XMLAttDef::ProcessContents_Lax) wildcard.processing = Processing::lax;
    if (source.getDefaultType() == XMLAttDef::ProcessContents_Skip) wildcard.processing = Processing::skip;
    if (source.getType() == XMLAttDef::Any_Any) {
      wildcard.kind = Wildcard::Kind::any;
    } else if (source.getType() == XMLAttDef::Any_Other) {
      wildcard.kind = Wildcard::Kind::other;
      wildcard.uris.push_back(uri(source.getAttName()->getURI()));
    } else if (const auto* list = source.getNamespaceList();
               source.getType() == XMLAttDef::Any_List && list != nullptr) {
      for (XMLSize_t i = 0; i < list->size(); ++i) wildcard.uris.push_back(uri(list->elementAt(i)));
    }
    return wildcard;
  }

  Wildcard wildcard_of(const ContentSpecNode& source) {
    Wildcard wildcard{.processing = Processing::strict};
    switch (source.getType()) {
      case ContentSpecNode::Any_Lax:
      case ContentSpecNode::Any_Other_Lax:
      case ContentSpecNode::Any_NS_Lax: wildcard.processing = Processing::lax; break;
      case ContentSpecNode::Any_Skip:
      case ContentSpecNode::Any_Other_Skip:
      case ContentSpecNode::Any_NS_Skip: wildcard.processing = Processing::skip; break;
      default: break;
    }
    if (kind_of(source) == ContentSpecNode::Any) return wildcard;
    wildcard.kind =
        kind_of(source) == ContentSpecNode::Any_Other ? Wildcard::Kind::other : Wildcard::Kind::listed;
    wildcard.uris.push_back(uri(source.getElement()->getURI()));
    return wildcard;
  }

  Particle particle_of(const ContentSpecNode& source, PendingContent& content) {
    Particle particle{.occurs = occurrence_of(source)};
    const int kind = kind_of(source);
    if (particle.occurs.most == 0) return particle;
    if (kind == ContentSpecNode::Sequence || kind == ContentSpecNode::Choice ||
        kind == ContentSpecNode::All) {
      if (kind == ContentSpecNode::Choice) particle.kind = Particle::Kind::choice;
      for (const ContentSpecNode* member : members_of(source))
        particle.children.push_back(particle_of(*member, content));
      if (kind == ContentSpecNode::All) content.order = ContentModel::Order::any;
      return particle;
    }
    if (kind != ContentSpecNode::Leaf) {
      content.terms.push_back({.wildcard = wildcard_of(source)});
    } else if (const auto* element = dynamic_cast<const SchemaElementDecl*>(source.getElementDecl())) {
      content.terms.push_back({&element_of(*element)});
    } else {
      return particle;  // It stands for the text of mixed content.
    }
    particle.kind = Particle::Kind::term;
    particle.term = content.terms.size() - 1;
    return particle;
  }

  void finish_content(const PendingContent& content) {
    const ContentModel& model =
        model_.content_models_.emplace_back(content.particle, content.terms, content.order);
    content.type->children = &model;
    const std::optional<std::string> ambiguity = model.find_ambiguity();
    if (!ambiguity) return;
    Position position;
    if (const xercesc::XSDLocator* at = content.source->getLocator())
      position = {
          .file = to_utf8(at->getSystemId()), .line = at->getLineNumber(), .column = at->getColumnNumber()};
    throw compile_error(
        fmt::format("this type violates the unique particle attribution rule: it has {} in one place",
                    *ambiguity),
        position);
  }

  void fill_element(const SchemaElementDecl& source, Element& element) {
    element.name = &symbol(*source.getElementName());
    element.type = &model_.any_type();
    if (source.getComplexTypeInfo() != nullptr) {
      element.type = &type_of(*source.getComplexTypeInfo());
    } else if (source.getDatatypeValidator() != nullptr) {
      element.type = &type_of(*source.getDatatypeValidator());
    }
    element.is_nillable = (source.getMiscFlags() & SchemaSymbols::XSD_NILLABLE) != 0;
    element.is_abstract = (source.getMiscFlags() & SchemaSymbols::XSD_ABSTRACT) != 0;
    element.blocked = derivations_of(source.getBlockSet());
    element.constraint =
        constraint_of(source.getDefaultValue(), (source.getMiscFlags() & SchemaSymbols::XSD_FIXED) != 0);
    for (XMLSize_t i = 0; i < source.getIdentityConstraintCount(); ++i)
      element.identity_constraints.push_back(&identity_constraint_of(*source.getIdentityConstraintAt(i)));
  }

  /// Does what needs all types filled in.
  void finish_element(const SchemaElementDecl& source, Element& element) {
    const Type& type = *element.type;
    const bool is_fixed = element.constraint && element.constraint->is_fixed;
    if (!is_fixed && !element.is_abstract && element.identity_constraints.empty() && !type.is_abstract &&
        type.required_attributes == 0 && !type.has_attribute_defaults)
      element.plain_value = type.value;

    // Substitution Group OK (Transitive), 3.3.6.
    for (const SchemaElementDecl* head = source.getSubstitutionGroupElem(); head != nullptr;
         head = head->getSubstitutionGroupElem()) {
      if ((head->getBlockSet() & SchemaSymbols::XSD_SUBSTITUTION) != 0) continue;
      Element& head_element = *elements_.at(head);
      Derivations blocked = head_element.blocked | head_element.type->blocked;
      for (const Type* step = &type; step != head_element.type && step->base != nullptr; step = step->base)
        blocked = blocked | step->base->blocked;
      if (type.derives_from(*head_element.type, blocked)) head_element.substitutes.insert(element.name);
    }
  }

  void fill_identity_constraint(const xercesc::IdentityConstraint& source, IdentityConstraint& constraint) {
    constraint.name = to_utf8(source.getIdentityConstraintName());
    if (source.getType() == xercesc::IdentityConstraint::ICType_KEY)
      constraint.kind = IdentityConstraint::Kind::key;
    if (const auto* keyref = dynamic_cast<const xercesc::IC_KeyRef*>(&source)) {
      constraint.kind = IdentityConstraint::Kind::keyref;
      constraint.referred = &identity_constraint_of(*keyref->getKey());
    }
    constraint.selector = paths_of(*source.getSelector()->getXPath());
    for (XMLSize_t i = 0; i < source.getFieldCount(); ++i)
      constraint.fields.push_back(paths_of(*source.getFieldAt(i)->getXPath()));
  }

  std::vector<Path> paths_of(const xercesc::XercesXPath& xpath) {
    using xercesc::XercesStep;
    std::vector<Path> paths;
    const auto* alternatives = xpath.getLocationPaths();
    for (XMLSize_t i = 0; alternatives != nullptr && i < alternatives->size(); ++i) {
      const xercesc::XercesLocationPath& alternative = *alternatives->elementAt(i);
      Path& path = paths.emplace_back();
      for (XMLSize_t k = 0; k < alternative.getStepSize(); ++k) {
        const XercesStep& step = *alternative.getStep(k);
        if (step.getAxisType() == XercesStep::AxisType_DESCENDANT) path.starts_at_any_depth = true;
        if (step.getAxisType() == XercesStep::AxisType_CHILD)
          path.steps.push_back(test_of(*step.getNodeTest()));
        if (step.getAxisType() == XercesStep::AxisType_ATTRIBUTE)
          path.attribute = test_of(*step.getNodeTest());
      }
    }
    return paths;
  }

  NameTest test_of(const xercesc::XercesNodeTest& test) {
    if (test.getType() == xercesc::XercesNodeTest::NodeType_QNAME) return {&symbol(*test.getName())};
    if (test.getType() == xercesc::XercesNodeTest::NodeType_NAMESPACE)
      return {.uri = uri(test.getName()->getURI())};
    return {};
  }

  Model& model_;
  std::deque<std::function<void()>> unfilled_;
  std::unordered_map<const void*, Type*> types_;
  std::unordered_map<const SchemaElementDecl*, Element*> elements_;
  std::unordered_map<const xercesc::IdentityConstraint*, IdentityConstraint*> identity_constraints_;
  std::deque<PendingContent> contents_;
};

Model::Model(std::string_view text, const std::string& file, XsdFiles files) : grammars_(text, file, files) {
  Compiler(*this).compile();
}

}  // namespace sqlxml::validation
