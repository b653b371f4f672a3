#pragma once

#include <string>
#include <vector>

#include "tests/schema/random/choices.hpp"

namespace sqlxml::test {

/// An XSD, and documents that are meant to be valid or are slightly damaged. They keep clear of the faults of
/// Xerces that docs/validation.md lists, so Xerces is the judge of each.
struct ValidationCase {
  std::string xsd;
  std::vector<std::string> documents{};
};

/// Content models, attributes, nil, fixed values, wildcards, substitution groups and xsi:type.
ValidationCase random_structure_case(Choices& choices);

/// One simple type, and a document for each of its values.
ValidationCase random_value_case(Choices& choices);

/// xs:unique, xs:key and xs:keyref, or ID and IDREF.
ValidationCase random_key_case(Choices& choices);

/// One of the three.
ValidationCase random_validation_case(Choices& choices);

}  // namespace sqlxml::test
