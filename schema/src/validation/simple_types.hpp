#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "schema/src/validation/simple_type.hpp"

namespace sqlxml::validation {

/// Compiles the simple types of Xerces's model, each once, and owns the results. They point into that model.
class SimpleTypes {
 public:
  const SimpleType& of(xercesc::DatatypeValidator& source);

 private:
  SimpleType compile(xercesc::DatatypeValidator& source);
  SimpleType compile_root(xercesc::DatatypeValidator& source);
  void add_facets(SimpleType& type, xercesc::DatatypeValidator& source);
  const Pattern& pattern(const std::string& source);

  std::unordered_map<const xercesc::DatatypeValidator*, SimpleType> types_;
  std::map<std::string, Pattern> patterns_;
};

/// The type that `type` restricts, or null if that is xs:anySimpleType.
xercesc::DatatypeValidator* restricted_base(const xercesc::DatatypeValidator& type);

}  // namespace sqlxml::validation
