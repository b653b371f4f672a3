#pragma once

#include <string_view>

#include "sqlxml/xml/limits.hpp"
#include "xml/internal/content_parser.hpp"
#include "xml/internal/element_stack.hpp"

namespace sqlxml::binxml {

/// Parses the text XML in an XMLTEXT token (0xED), and delivers its events. As in .NET, the text can use the
/// namespaces that are in scope in `elements`.
void read_embedded_text(std::string_view utf8, ContentParser& parser, ElementStack& elements,
                        const ReadLimits& limits, XmlHandler& handler);

}  // namespace sqlxml::binxml
