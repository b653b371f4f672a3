#include "schema/src/type_definitions.hpp"

#include <fmt/format.h>

#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/type_facts.hpp"
#include "schema/src/annotations.hpp"
#include "schema/src/restriction.hpp"

namespace sqlxml {
namespace {

/// libxml2 cannot compile a larger maxOccurs. The annotation still has it.
constexpr std::uint64_t max_occurs_limit = (std::uint64_t{1} << 30U) - 1;

bool is_xml(const SqlType& type) { return type.underlying().as<XmlType>() != nullptr; }

/// A geometry or geography is its WKT, with the SRID in an attribute. That is optional, since a nil element
/// has none.
void write_spatial_content(XsdBuilder& xsd) {
  xsd.element("xs:simpleContent", {}, [&] {
    xsd.element("xs:extension", {{"base", "xs:string"}}, [&] {
      xsd.element("xs:attribute", {{"name", std::string(srid_attribute)}, {"type", "xs:int"}});
    });
  });
}

/// Whether two types with the same XML name can use one definition. Character types can, since their facets
/// do not depend on the character set or the collation.
bool share_definition(const SqlType& a, const SqlType& b) {
  return a == b || (a.as<CharacterType>() != nullptr && b.as<CharacterType>() != nullptr);
}

}  // namespace

void TypeDefinitions::define(const SqlType& type) {
  if (find(type) != nullptr) return;
  for (const SqlType& part : component_types(type)) define(part);
  const std::string name = xml_type_name(type, options_);
  std::vector<Definition>& namesakes = definitions_[name];
  namesakes.push_back({type, namesakes.empty() ? name : fmt::format("{}.{}", name, namesakes.size() + 1)});
  if (has_markup(type)) {
    write_complex(namesakes.back());
  } else {
    write_simple(namesakes.back());
  }
}

void TypeDefinitions::declare(std::string_view element, std::string_view name, const SqlType& type,
                              const XsdAttributes& more, const XsdBuilder::Content& content) {
  XsdAttributes attributes{{"name", std::string(name)}, {"type", name_of(type)}};
  attributes.insert(attributes.end(), more.begin(), more.end());
  xsd_.element(element, attributes, [&] {
    annotate_if_unlike_definition(type);
    if (content) content();
  });
}

XsdAttributes TypeDefinitions::nullable() const {
  return options_.nulls == Nulls::nil ? XsdAttributes{{"nillable", "true"}}
                                      : XsdAttributes{{"minOccurs", "0"}};
}

const TypeDefinitions::Definition* TypeDefinitions::find(const SqlType& type) const {
  const auto namesakes = definitions_.find(xml_type_name(type, options_));
  if (namesakes == definitions_.end()) return nullptr;
  for (const Definition& definition : namesakes->second) {
    if (share_definition(definition.type, type)) return &definition;
  }
  return nullptr;
}

void TypeDefinitions::annotate(const SqlType& type) {
  if (!options_.annotations) return;
  std::vector<std::string> part_names;
  for (const SqlType& part : component_types(type)) part_names.push_back(find(part)->name);
  annotate_type(xsd_, type, part_names);
}

/// If a type shares another's definition, the place that uses it says what differs, such as the collation.
void TypeDefinitions::annotate_if_unlike_definition(const SqlType& type) {
  if (find(type)->type != type) annotate(type);
}

void TypeDefinitions::write_simple(const Definition& definition) {
  xsd_.element("xs:simpleType", {{"name", definition.name}}, [&] {
    annotate(definition.type);
    if (const auto* named = definition.type.as<NamedType>()) {
      xsd_.element("xs:restriction", {{"base", find(named->base)->name}},
                   [&] { annotate_if_unlike_definition(named->base); });
      return;
    }
    const Restriction restriction = restriction_of(definition.type, options_);
    xsd_.element("xs:restriction", {{"base", restriction.base}}, [&] {
      for (const auto& [facet, value] : restriction.facets) {
        if (value) xsd_.element(facet, {{"value", value}});
      }
    });
  });
}

void TypeDefinitions::write_complex(const Definition& definition) {
  const SqlType& type = definition.type;
  xsd_.element("xs:complexType", {{"name", definition.name}, {"mixed", text_if(is_xml(type), "true")}}, [&] {
    annotate(type);
    if (type.underlying().is<SpatialType>()) return write_spatial_content(xsd_);
    // A domain repeats the content model of its base. It could derive from the base instead, but not every
    // tool supports that.
    xsd_.element("xs:sequence", {}, [&] { write_content_model(type.underlying()); });
  });
}

void TypeDefinitions::write_content_model(const SqlType& type) {
  if (const auto* row = type.as<RowType>()) {
    for (const Field& field : row->fields)
      declare_element(element_name(field.name, options_), field.type, nullable());
  } else if (const auto* collection = type.as<CollectionType>()) {
    const auto bound = collection->max_elements > max_occurs_limit ? std::nullopt : collection->max_elements;
    declare_element(
        collection_element, collection->element,
        {{"minOccurs", "0"}, {"maxOccurs", text_if_set(bound).value_or("unbounded")}, {"nillable", "true"}});
  } else {
    xsd_.element("xs:any", {{"minOccurs", "0"}, {"maxOccurs", "unbounded"}, {"processContents", "skip"}});
  }
}

}  // namespace sqlxml
