#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schema/src/validation/simple_type.hpp"
#include "xml/internal/element_stack.hpp"

namespace sqlxml::validation {

/// A name in a value that the rest of the document must agree with: an ID, an IDREF or an ENTITY.
struct NameUse {
  NameRule rule;
  std::string name;
};

struct ExpandedName {
  std::string_view uri;
  std::string_view local_name;
};

/// The result is a view of `text`, or of `storage`, which must be empty.
std::string_view normalize(std::string_view text, WhiteSpace white_space, std::string& storage);

/// Resolves a QName by the namespaces in scope. Returns nullopt if its prefix is not declared.
std::optional<ExpandedName> expand_name(std::string_view qname, const ElementStack& namespaces);

/// The full check of a text against a simple type.
class ValueCheck {
 public:
  enum class Key : bool { skip, compute };

  /// Without `namespaces`, every QName is refused. They must outlive this.
  explicit ValueCheck(const ElementStack* namespaces = nullptr) : namespaces_(namespaces) {}

  /// Returns the error message if the text is not valid.
  std::optional<std::string> check(const SimpleType& type, std::string_view text, Key key);

  // These describe the latest valid text. The key is there only if it was asked for.
  const std::string& key() const { return key_; }
  const std::vector<NameUse>& name_uses() const { return name_uses_; }

 private:
  using Verdict = std::optional<std::string>;

  Verdict check_part(const SimpleType& type, std::string_view raw_text, bool needs_key);
  Verdict check_atomic(const SimpleType& type, std::string_view text, bool needs_key);
  Verdict check_list(const SimpleType& type, std::string_view text, bool needs_key);
  Verdict check_union(const SimpleType& type, std::string_view raw_text, bool needs_key);

  const ElementStack* namespaces_;
  std::string key_;
  std::vector<NameUse> name_uses_;
  WhiteSpace applied_white_space_ = WhiteSpace::preserve;  ///< That of the member that a union chose.
};

}  // namespace sqlxml::validation
