#pragma once

#include <string>

#include "sources/document/src/outline_builder.hpp"

namespace sqlxml::document {

/// Takes the tables, types and keys from an element that describes a document's data: an XSD, ADO's schema,
/// mysqldump's `table_structure`, or phpMyAdmin's CREATE TABLE. `text` is that element, as XML.
void read_description(OutlineBuilder& builder, OutlineElement& parent, const Name& name,
                      const std::string& text, const Position& position);

}  // namespace sqlxml::document
