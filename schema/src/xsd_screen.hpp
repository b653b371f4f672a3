#pragma once

#include <optional>

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {

/// Throws if an XSD is nested more deeply than we allow.
void check_xsd_depth(std::size_t depth);

/// The schema compiler of Xerces recurses, and has a parser of its own that expands entities without limit.
/// So each file of an XSD is first parsed by our own configuration of Xerces, which has limits. Returns the
/// problem if the file is malformed, and throws if it is nested too deeply.
std::optional<XercesProblem> screen_xsd(const xercesc::InputSource& xsd);

}  // namespace sqlxml
