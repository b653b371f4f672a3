#pragma once

#include <string_view>

#include "sqlxml/xml/events.hpp"

// XML's rules for single pieces of markup. Each `check_` function throws if its argument breaks one.
namespace sqlxml {

bool is_encoding_name(std::string_view name);
bool is_instruction_target(std::string_view name);

void check_binding(std::string_view prefix, std::string_view namespace_uri);
void check_comment(Text text);
void check_processing_instruction(std::string_view target, Text data);
void check_declaration(const XmlDeclaration& declaration);
void check_doctype(const Doctype& doctype);

}  // namespace sqlxml
