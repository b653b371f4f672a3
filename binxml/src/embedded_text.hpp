#pragma once

#include <string_view>

#include "sqlxml/xml/limits.hpp"
#include "xml/internal/content_parser.hpp"
#include "xml/internal/element_stack.hpp"

namespace sqlxml::binxml {

/// Delivers the text XML of token ED, which .NET parses in place, within the namespaces of `elements`.
void read_embedded_text(std::string_view utf8, ContentParser& parser, ElementStack& elements,
                        const ReadLimits& limits, XmlHandler& handler);

}  // namespace sqlxml::binxml
