#pragma once

#include <xercesc/internal/ElemStack.hpp>
#include <xercesc/internal/XMLScanner.hpp>
#include <xercesc/sax2/SAX2XMLReader.hpp>

// The few places where we reach past the interface of Xerces 3.2, each to mend a fault that it has no
// setting for. Tests pin each fault, so a new version of Xerces that moves these is noticed.
namespace sqlxml {

xercesc::XMLScanner& scanner_of(const xercesc::SAX2XMLReader& parser);

/// The innermost open element, with the children that it has had. Null outside the root.
xercesc::ElemStack::StackElem* open_element_of(const xercesc::SAX2XMLReader& parser);

/// In content that a schema skips, Xerces notes an xsi:type, and applies it to the next element
/// that it checks. Called once an element has started, this drops it.
void forget_unused_xsi_type(const xercesc::SAX2XMLReader& parser);

}  // namespace sqlxml
