#include "xml/internal/markup_rules.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/namespaces.hpp"
#include "xml/src/prolog.hpp"

namespace sqlxml {
namespace {

bool is_alphanumeric_or(std::string_view text, std::string_view others) {
  return std::ranges::all_of(
      text, [&](char c) { return is_letter(c) || is_digit(c) || others.find(c) != std::string_view::npos; });
}

bool is_qualified_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  return is_ncname(name.substr(0, colon)) &&
         (colon == std::string_view::npos || is_ncname(name.substr(colon + 1)));
}

}  // namespace

bool is_encoding_name(std::string_view name) {
  return !name.empty() && is_letter(name.front()) && is_alphanumeric_or(name, "._-");
}

bool is_instruction_target(std::string_view name) {
  return is_ncname(name) && !equal_ignoring_case(name, "xml");
}

void check_binding(std::string_view prefix, std::string_view namespace_uri) {
  if (!prefix.empty() && namespace_uri.empty()) {
    throw Error(fmt::format("the prefix {} has no namespace", quote_name(prefix)));
  }
  const bool misuses_xml = (prefix == "xml") != (namespace_uri == namespaces::xml);
  if (misuses_xml || prefix == "xmlns" || namespace_uri == namespaces::xmlns) {
    throw Error(fmt::format("the prefix {} cannot stand for {}: one of them is reserved", quote_name(prefix),
                            quote_name(namespace_uri)));
  }
}

void check_comment(Text text) {
  if (contains(text.view(), "--") || text.view().ends_with('-')) {
    throw Error("a comment cannot hold '--' or end in '-'", sqlstate::invalid_comment);
  }
}

void check_processing_instruction(std::string_view target, Text data) {
  if (!is_instruction_target(target)) {
    throw Error(quote_name(target) + " cannot be the target of a processing instruction",
                sqlstate::invalid_processing_instruction);
  }
  if (contains(data.view(), "?>")) {
    throw Error("a processing instruction cannot hold '?>'", sqlstate::invalid_processing_instruction);
  }
}

void check_declaration(const XmlDeclaration& declaration) {
  if (declaration.version != "1.0") {
    throw Error(fmt::format("only XML 1.0 is supported, not {}", quote_value(declaration.version)));
  }
  const std::string encoding = declaration.encoding.value_or("UTF-8");
  if (!is_encoding_name(encoding)) throw Error(quote_value(encoding) + " is not the name of an encoding");
}

void check_doctype(const Doctype& doctype) {
  if (!is_qualified_name(doctype.name)) throw Error(quote_name(doctype.name) + " is not an XML name");
  const std::string system_id = doctype.system_id.value_or("");
  if (contains(Text(system_id).view(), "'") && contains(system_id, "\"")) {
    throw Error("a system identifier cannot hold both kinds of quote");
  }
  if (doctype.public_id && !is_alphanumeric_or(*doctype.public_id, " \r\n-'()+,./:=?;!*#@$_%")) {
    throw Error(quote_value(*doctype.public_id) + " is not a public identifier");
  }
  if (doctype.internal_subset) {
    const std::string_view subset = Text(*doctype.internal_subset).view();
    if (internal_subset_size(fmt::format("{}]", subset)) != subset.size()) {
      throw Error("the internal subset of the DOCTYPE is malformed");
    }
  }
}

}  // namespace sqlxml
