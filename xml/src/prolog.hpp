#pragma once

#include <optional>
#include <string_view>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// The XML declaration and the DOCTYPE of a text, read before Xerces sees it. They decide the encoding and
/// whether the text is wrapped, and Xerces does not report them as they were written. Nothing is validated
/// here, since Xerces parses the same bytes afterwards.
struct Prolog {
  std::optional<XmlDeclaration> declaration;
  std::size_t declaration_size = 0;
  std::optional<Doctype> doctype;
};

/// Reads the prolog without consuming anything. The input may be in any encoding that extends ASCII.
Prolog peek_prolog(InputBuffer& input);

/// For a `text` that starts inside an internal subset, returns the offset of the closing bracket, or npos.
std::size_t internal_subset_size(std::string_view text);

}  // namespace sqlxml
