#pragma once

#include <span>

#include "sources/document/src/outline.hpp"
#include "sqlxml/xml/events.hpp"

// The habits of the programs that write tables as XML: which of their elements are rows, and which are no
// data. docs/documents.md lists the programs.
namespace sqlxml::document {

OutlineChild::Role role_of_child(const OutlineElement& parent, const Name& name);

/// Whether a new child is a row of a DataSet's table.
bool is_data_set_row(const OutlineElement& parent, bool is_declared_with_structure,
                     std::span<const Attribute> attributes);

/// Finds out what a new element is, from its name and its parent.
void recognize_part(Outline& outline, OutlineElement& element);

/// Whether an element is one that a known program puts round its tables.
bool holds_only_tables(const OutlineElement& element);

/// Whether this is the root of a SOAP message.
bool is_soap_envelope(const Name& name);

void recognize_attribute(OutlineElement& element, OutlineAttribute& attribute);

/// Recognizes the programs that only a whole outline shows.
void finish_producers(Outline& outline);

}  // namespace sqlxml::document
