#include "schema/src/row_runs.hpp"

#include <xercesc/validators/schema/SchemaElementDecl.hpp>

#include "xml/internal/xerces_internals.hpp"

namespace sqlxml {

bool has_type_of_kind(const xercesc::XMLElementDecl& element, std::u16string_view kind) {
  const auto* declaration = dynamic_cast<const xercesc::SchemaElementDecl*>(&element);
  if (declaration == nullptr || declaration->getComplexTypeInfo() == nullptr) return false;
  const std::u16string_view name = declaration->getComplexTypeInfo()->getTypeLocalName();
  return name.substr(0, name.find(u'.')) == kind;
}

void shorten_run_of_rows(const XercesParser& parser) {
  xercesc::ElemStack::StackElem* parent = open_element_of(parser);
  if (parent == nullptr || parent->fChildCount < 3) return;
  const auto last = std::span(parent->fChildren, parent->fChildCount).last(3);
  if (last[0] != last[1] || last[1] != last[2]) return;
  const auto is_of = [&](std::u16string_view kind) { return has_type_of_kind(*parent->fThisElement, kind); };
  if (is_of(u"TableType") || is_of(u"SchemaType") || is_of(u"ForestType")) --parent->fChildCount;
}

}  // namespace sqlxml
