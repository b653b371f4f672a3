#pragma once

#include <optional>

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {

/// Throws if an XSD may not have that many elements open.
void check_xsd_depth(std::size_t depth);

/// The schema compiler of Xerces recurses, and has a parser of its own that expands entities without limit.
/// So each file of an XSD first has to pass ours. Returns what makes it malformed, and throws if it is too
/// deep.
std::optional<XercesProblem> screen_xsd(const xercesc::InputSource& xsd);

}  // namespace sqlxml
