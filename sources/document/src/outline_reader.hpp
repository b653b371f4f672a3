#pragma once

#include "sources/document/src/outline_builder.hpp"

namespace sqlxml::document {

/// The first pass: adds all that one document has to the builder's outline.
void read_outline(XmlReader& reader, OutlineBuilder& builder);

}  // namespace sqlxml::document
