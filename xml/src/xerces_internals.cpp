#include "xml/internal/xerces_internals.hpp"

#include <memory>
#include <utility>

#include <xercesc/validators/schema/SchemaValidator.hpp>

namespace sqlxml {
namespace {

// C++ does not check access in the arguments of an explicit template instantiation. So `Members` is
// instantiated with pointers to the private members, and returns them from these friend functions.
auto scanner_member(xercesc::XMLValidator*) -> xercesc::XMLScanner* xercesc::XMLValidator::*;
auto stack_member(xercesc::XMLScanner*) -> xercesc::ElemStack xercesc::XMLScanner::*;
auto xsi_type_member(xercesc::SchemaValidator*) -> xercesc::QName* xercesc::SchemaValidator::*;

template <auto scanner, auto stack, auto xsi_type>
struct Members {
  friend auto scanner_member(xercesc::XMLValidator*) -> xercesc::XMLScanner* xercesc::XMLValidator::* {
    return scanner;
  }
  friend auto stack_member(xercesc::XMLScanner*) -> xercesc::ElemStack xercesc::XMLScanner::* {
    return stack;
  }
  friend auto xsi_type_member(xercesc::SchemaValidator*) -> xercesc::QName* xercesc::SchemaValidator::* {
    return xsi_type;
  }
};

template struct Members<&xercesc::XMLValidator::fScanner, &xercesc::XMLScanner::fElemStack,
                        &xercesc::SchemaValidator::fXsiType>;

}  // namespace

xercesc::XMLScanner& scanner_of(const xercesc::SAX2XMLReader& parser) {
  xercesc::XMLValidator* validator = parser.getValidator();
  return *(validator->*scanner_member(validator));
}

xercesc::ElemStack::StackElem* open_element_of(const xercesc::SAX2XMLReader& parser) {
  xercesc::XMLScanner& scanner = scanner_of(parser);
  const xercesc::ElemStack& stack = scanner.*stack_member(&scanner);
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): the stack itself is not const.
  return stack.isEmpty() ? nullptr : const_cast<xercesc::ElemStack::StackElem*>(stack.topElement());
}

void forget_unused_xsi_type(const xercesc::SAX2XMLReader& parser) {
  auto* validator = dynamic_cast<xercesc::SchemaValidator*>(parser.getValidator());
  if (validator == nullptr) return;
  const std::unique_ptr<xercesc::QName> unused(
      std::exchange(validator->*xsi_type_member(validator), nullptr));
}

}  // namespace sqlxml
