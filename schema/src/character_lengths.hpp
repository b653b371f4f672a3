#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <xercesc/framework/XMLElementDecl.hpp>
#include <xercesc/validators/datatype/DatatypeValidator.hpp>

// Xerces measures a string in UTF-16 units, where XML Schema counts characters. For a string with a
// surrogate pair, the validator drops Xerces's verdict on the length and takes the one from here.
namespace sqlxml {

bool has_surrogates(std::u16string_view text);

// The type of an element's content, or of one of its attributes, if that is a kind of string. Else null.
const xercesc::DatatypeValidator* string_type_of(const xercesc::XMLElementDecl& element);
const xercesc::DatatypeValidator* string_type_of(const xercesc::XMLElementDecl& element,
                                                 std::u16string_view attribute);

/// Checks `text` against the type's length facets, and returns the error message if it fails. Set
/// `check_enumeration` if Xerces has refused the length, since it then skips the enumeration facet.
std::optional<std::string> check_string_facets(const xercesc::DatatypeValidator& type,
                                               std::u16string_view text, bool check_enumeration);

}  // namespace sqlxml
