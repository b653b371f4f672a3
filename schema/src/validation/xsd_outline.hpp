#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {

/// What our own parse of one file of an XSD finds, before Xerces's schema compiler gets it. That compiler
/// recurses, and has a parser of its own that expands entities without limit. Ours has limits.
struct XsdOutline {
  /// The end of the start tag of a complex type or a named group, which is how Xerces locates them.
  struct Owner {
    std::uint64_t line;
    std::uint64_t column;

    bool operator==(const Owner&) const = default;
  };

  /// An element declaration with a default or a fixed value. Like Xerces, this has only the first of one name
  /// in one owner.
  struct ValuedElement {
    std::optional<Owner> owner;  ///< Unset for a global element.
    std::u16string name;
    bool is_qualified;
    std::u16string value;
    bool is_fixed;
  };

  std::optional<XercesProblem> problem{};  ///< Set if the file is malformed.
  std::optional<std::string> target_namespace{};
  std::vector<ValuedElement> valued_elements{};
};

/// Throws if the file is nested too deeply.
XsdOutline outline_of(const xercesc::InputSource& xsd);

}  // namespace sqlxml::validation
