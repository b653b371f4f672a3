#pragma once

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {

/// Whether the element is of a type whose name is `kind`, alone or followed by a period and more.
bool has_type_of_kind(const xercesc::XMLElementDecl& element, std::u16string_view kind);

/// Xerces checks an element's children at its end tag, so it keeps a pointer for every row until then.
/// Where rows may repeat without limit, Xerces needs to remember only two: if two are valid, any number is.
/// Call this when an element has ended. If it was the third such row, Xerces is made to forget it, which
/// keeps its memory flat.
void shorten_run_of_rows(const XercesParser& parser);

}  // namespace sqlxml
