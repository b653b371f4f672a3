#pragma once

#include <span>
#include <string>
#include <string_view>

#include "schema/src/validation/declared_values.hpp"
#include "schema/src/validation/symbols.hpp"

namespace sqlxml::validation {

/// Checks the attributes of an element against its type (3.4.4), and offers them to the identity constraints.
class AttributeCheck {
 public:
  /// All four must outlive this.
  AttributeCheck(Reporter& reporter, SymbolCache& symbols, DeclaredValues& values, IdentityCheck& keys)
      : reporter_(reporter), symbols_(symbols), values_(values), keys_(keys) {}

  /// `keys` must have entered the element.
  void check(const Type& type, std::span<const Attribute> attributes);

 private:
  const AttributeUse* find_use(const Type& type, const Name& name, const Symbol& symbol);
  void check_present(const AttributeUse& use, const Atom& atom);
  void check_absent(const Type& type, std::span<const Attribute> attributes);

  Reporter& reporter_;
  SymbolCache& symbols_;
  DeclaredValues& values_;
  IdentityCheck& keys_;
  std::string text_;
};

}  // namespace sqlxml::validation
