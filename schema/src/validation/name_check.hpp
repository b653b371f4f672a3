#pragma once

#include <optional>
#include <span>

#include "schema/src/validation/key_set.hpp"
#include "schema/src/validation/reporter.hpp"
#include "schema/src/validation/value_check.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml::validation {

/// Checks the names in a document's values: an ID is unique, an IDREF is an ID, and an ENTITY is an unparsed
/// entity of the DOCTYPE.
class NameCheck {
 public:
  explicit NameCheck(Reporter& reporter) : reporter_(reporter) {}

  void set_doctype(const Doctype& doctype) { doctype_ = doctype; }
  void add(std::span<const NameUse> uses);
  /// Call this at the end of the root element.
  void finish();

 private:
  Reporter& reporter_;
  KeySet ids_;
  ForwardReferences references_;
  Doctype doctype_;
  std::optional<TextSet> entities_;  ///< Read from `doctype_` when first needed.
};

}  // namespace sqlxml::validation
