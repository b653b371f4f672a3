#pragma once

#include <xercesc/internal/ElemStack.hpp>
#include <xercesc/internal/XMLScanner.hpp>
#include <xercesc/sax2/SAX2XMLReader.hpp>

// The few places where we use private members of Xerces 3.2. Each works round a fault that no setting avoids.
// Each fault has a test, so a new version of Xerces that changes these members will be noticed.
namespace sqlxml {

xercesc::XMLScanner& scanner_of(const xercesc::SAX2XMLReader& parser);

/// The innermost open element, with the list of its children so far. Returns null outside the root.
xercesc::ElemStack::StackElem* open_element_of(const xercesc::SAX2XMLReader& parser);

/// Discards a pending xsi:type. Call it after each start tag. In content that the schema skips, Xerces
/// records an xsi:type without using it, and would then apply it to the next element that it validates.
void forget_unused_xsi_type(const xercesc::SAX2XMLReader& parser);

}  // namespace sqlxml
