#include "schema/src/validation/declared_values.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "schema/src/validation/symbols.hpp"

namespace sqlxml::validation {

std::string differs_from(std::string_view text, const ValueConstraint& fixed) {
  return fmt::format("value {} differs from the fixed value {}", quote_value(text), quote_value(fixed.text));
}

IdentityCheck::Value DeclaredValues::check(const Declaration& declaration, std::string_view text,
                                           ValueCheck::Key key) {
  const auto& [type, constraint, attribute, declared_type] = declaration;
  const bool may_differ = constraint != nullptr && constraint->is_fixed && text != constraint->text;
  std::optional<std::string> problem = check_.check(*type, text, may_differ ? ValueCheck::Key::compute : key);
  if (!problem && may_differ && !is_fixed_value(declaration, text)) problem = differs_from(text, *constraint);
  if (problem) {
    reporter_.report(attribute != nullptr ? fmt::format("attribute {}: {}", describe(*attribute), *problem)
                                          : *problem);
    return {IdentityCheck::Value::Kind::invalid};
  }
  names_.add(check_.name_uses());
  return {IdentityCheck::Value::Kind::simple, text, check_.key()};
}

IdentityCheck::Value DeclaredValues::take_default(const SimpleType& type, const ValueConstraint& constraint) {
  // This fails only for a QName whose prefix the document does not declare, which is not the document's
  // fault.
  if (check_.check(type, constraint.text, ValueCheck::Key::compute))
    return {IdentityCheck::Value::Kind::invalid};
  names_.add(check_.name_uses());
  return {IdentityCheck::Value::Kind::simple, constraint.text, check_.key()};
}

/// `text` must be the latest that was checked. Xerces does not keep the XSD's prefixes, so a QName in the
/// fixed value is read with the document's.
bool DeclaredValues::is_fixed_value(const Declaration& declaration, std::string_view text) const {
  const std::string& fixed = declaration.constraint->text;
  ValueCheck check(&namespaces_);
  const auto is_equal_as = [&](const SimpleType* type) {
    return type != nullptr && !check.check(*type, fixed, ValueCheck::Key::compute) &&
           check.key() == check_.key();
  };
  if (is_equal_as(declaration.type) || is_equal_as(declaration.declared_type)) return true;
  // Xerces has collapsed the white space in the fixed value of an attribute that is a union.
  std::string storage;
  return declaration.attribute != nullptr && declaration.type->primitive == Primitive::any_member &&
         normalize(text, WhiteSpace::collapse, storage) == fixed;
}

}  // namespace sqlxml::validation
