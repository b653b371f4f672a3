#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "schema/src/validation/components.hpp"
#include "schema/src/validation/content_model.hpp"
#include "schema/src/validation/grammars.hpp"
#include "schema/src/validation/simple_types.hpp"
#include "schema/src/validation/symbols.hpp"

namespace sqlxml::validation {

/// An XSD, compiled for DocumentCheck from the model that Xerces makes of it. Parts of it cache what they
/// have met, so it serves one thread at a time.
class Model {
 public:
  /// `text` is the XSD in UTF-8, and `file` says where it is. Throws if it does not compile.
  Model(std::string_view text, const std::string& file, XsdFiles files = XsdFiles::local);

  const Symbols& symbols() const { return symbols_; }
  const std::deque<Type>& types() const { return types_; }
  const std::deque<Element>& elements() const { return elements_; }
  const Type& any_type() const { return types_.front(); }

 private:
  class Compiler;

  Grammars grammars_;
  Symbols symbols_;
  SimpleTypes simple_types_;
  std::deque<Type> types_;
  std::deque<Element> elements_;
  std::deque<AttributeUse> global_attributes_;
  std::deque<ContentModel> content_models_;
  std::deque<IdentityConstraint> identity_constraints_;
};

}  // namespace sqlxml::validation
