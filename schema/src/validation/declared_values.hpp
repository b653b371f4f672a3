#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "schema/src/validation/components.hpp"
#include "schema/src/validation/identity_check.hpp"
#include "schema/src/validation/name_check.hpp"
#include "schema/src/validation/value_check.hpp"

namespace sqlxml::validation {

/// Checks the values of a document's elements and attributes against their declarations, reports what is
/// wrong, and notes the IDs among them. Each result is valid until the next call, and as long as the text is.
class DeclaredValues {
 public:
  /// All three must outlive this.
  DeclaredValues(Reporter& reporter, const ElementStack& namespaces, NameCheck& names)
      : reporter_(reporter), namespaces_(namespaces), names_(names), check_(&namespaces) {}

  struct Declaration {
    const SimpleType* type;
    const ValueConstraint* constraint = nullptr;
    const Symbol* attribute = nullptr;          ///< Null for the content of an element.
    const SimpleType* declared_type = nullptr;  ///< What an xsi:type has replaced.
  };

  IdentityCheck::Value check(const Declaration& declaration, std::string_view text, ValueCheck::Key key);

  /// The value of an empty element or an absent attribute. Xerces has checked it against the declared type.
  IdentityCheck::Value take_default(const SimpleType& type, const ValueConstraint& constraint);

 private:
  bool is_fixed_value(const Declaration& declaration, std::string_view text) const;

  Reporter& reporter_;
  const ElementStack& namespaces_;
  NameCheck& names_;
  ValueCheck check_;
};

/// The message for a text that is not the fixed value.
std::string differs_from(std::string_view text, const ValueConstraint& fixed);

}  // namespace sqlxml::validation
