#include "schema/src/character_lengths.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <xercesc/validators/schema/SchemaElementDecl.hpp>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/unicode.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {
namespace {

using xercesc::DatatypeValidator;

const DatatypeValidator* if_string(const DatatypeValidator* type) {
  return type != nullptr && type->getType() == DatatypeValidator::String ? type : nullptr;
}

const xercesc::SchemaElementDecl* as_schema_element(const xercesc::XMLElementDecl& element) {
  const bool is_schema = element.getObjectType() == xercesc::XMLElementDecl::Schema;
  return is_schema ? &dynamic_cast<const xercesc::SchemaElementDecl&>(element) : nullptr;
}

/// The facet as the nearest type in the chain of bases gives it.
std::optional<std::size_t> facet_of(const DatatypeValidator& derived, const XMLCh* name) {
  for (const DatatypeValidator* type = &derived; type != nullptr; type = type->getBaseValidator()) {
    const xercesc::KVStringPair* facet =
        type->getFacets() == nullptr ? nullptr : type->getFacets()->get(name);
    if (facet == nullptr) continue;
    const std::string literal = to_utf8(facet->getValue());
    std::string_view digits = trim(literal);
    take(digits, '+');
    return parse_integer<std::size_t>(digits);
  }
  return std::nullopt;
}

bool is_in_enumeration(const DatatypeValidator& type, std::u16string_view text) {
  const auto* labels = type.getEnumString();
  for (XMLSize_t i = 0; labels != nullptr && i < labels->size(); ++i) {
    if (text == labels->elementAt(i)) return true;
  }
  return labels == nullptr;
}

}  // namespace

bool has_surrogates(std::u16string_view text) { return std::ranges::any_of(text, is_high_surrogate); }

const DatatypeValidator* string_type_of(const xercesc::XMLElementDecl& element) {
  const xercesc::SchemaElementDecl* declaration = as_schema_element(element);
  if (declaration == nullptr) return nullptr;
  const xercesc::ComplexTypeInfo* complex = declaration->getComplexTypeInfo();
  return if_string(complex != nullptr ? complex->getDatatypeValidator()
                                      : declaration->getDatatypeValidator());
}

const DatatypeValidator* string_type_of(const xercesc::XMLElementDecl& element,
                                        std::u16string_view attribute) {
  const xercesc::SchemaElementDecl* declaration = as_schema_element(element);
  if (declaration == nullptr || !declaration->hasAttDefs()) return nullptr;
  const xercesc::XMLAttDefList& attributes = declaration->getAttDefList();
  for (XMLSize_t i = 0; i < attributes.getAttDefCount(); ++i) {
    const auto& definition = dynamic_cast<const xercesc::SchemaAttDef&>(attributes.getAttDef(i));
    if (attribute == definition.getAttName()->getLocalPart())
      return if_string(definition.getDatatypeValidator());
  }
  return nullptr;
}

std::optional<std::string> check_string_facets(const DatatypeValidator& type, std::u16string_view text,
                                               bool check_enumeration) {
  const std::size_t length =
      text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_low_surrogate));
  const auto message = [&](std::string_view what) {
    std::string utf8;
    append_as_utf8(utf8, text);
    return fmt::format("value {} {}", quote_value(utf8), what);
  };
  const auto wrong_length = [&](std::string_view facet, std::size_t limit) {
    return message(fmt::format("has {} characters, where the {} facet is {}", length, facet, limit));
  };
  if (const auto exact = facet_of(type, u"length"); exact && length != *exact)
    return wrong_length("length", *exact);
  if (const auto least = facet_of(type, u"minLength"); least && length < *least)
    return wrong_length("minLength", *least);
  if (const auto most = facet_of(type, u"maxLength"); most && length > *most)
    return wrong_length("maxLength", *most);
  if (check_enumeration && !is_in_enumeration(type, text)) return message("not in enumeration");
  return std::nullopt;
}

}  // namespace sqlxml
