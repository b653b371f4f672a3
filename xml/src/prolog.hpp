#pragma once

#include <optional>
#include <string_view>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// What must be known of a text before the parser sees it, and what the parser does not report as written.
/// This is a glance, not a check: the parser judges the same bytes afterwards.
struct Prolog {
  std::optional<XmlDeclaration> declaration;
  std::size_t declaration_size = 0;
  std::optional<Doctype> doctype;
};

/// Looks at input in any encoding that agrees with ASCII, and consumes nothing.
Prolog peek_prolog(InputBuffer& input);

/// The offset of the bracket that ends an internal subset, or npos.
std::size_t internal_subset_size(std::string_view text);

}  // namespace sqlxml
