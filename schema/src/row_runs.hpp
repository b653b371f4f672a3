#pragma once

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {

/// Whether the element is of a type whose name is `kind`, alone or followed by a period and more.
bool has_type_of_kind(const xercesc::XMLElementDecl& element, std::u16string_view kind);

/// Xerces checks an element's children at its end tag, so it keeps a pointer for every row until then.
/// In a table, a schema or a forest, two rows of one name are as valid as any longer run. Called when an
/// element has ended, this makes Xerces forget the third, and so keeps its memory flat.
void shorten_run_of_rows(const XercesParser& parser);

}  // namespace sqlxml
