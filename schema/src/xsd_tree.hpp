#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// An element of an XSD. Names are normalized: whichever prefixes the file uses, they become xs, sqlxml and
/// ext here. That also holds for attribute values that refer to a definition, such as type="xs:int". A
/// reference to one of the XSD's own definitions has no prefix.
struct XsdNode {
  std::string name;
  std::map<std::string, std::string, std::less<>> attributes{};
  std::vector<XsdNode> children{};
  Position position{};
  std::string content{};  ///< Kept only for ext:template.

  /// Empty if it is absent.
  std::string_view attribute(std::string_view key) const;
  /// Unset if the attribute is absent. Throws if it is not an integer.
  std::optional<std::int64_t> number(std::string_view key) const;

  // These are null if there is none.
  const XsdNode* child(std::string_view child_name) const;
  const XsdNode* annotation(std::string_view annotation_name) const;

  Error error(const std::string& message) const;
};

/// An element of a content model.
struct XsdElement {
  const XsdNode* declaration;
  std::string name;  ///< As an SQL identifier.
  bool is_optional;
  bool is_repeated;
};

/// One XSD file in memory. What it includes or imports is not read.
class XsdTree {
 public:
  explicit XsdTree(ByteSource& xsd);
  XsdTree(const XsdTree&) = delete;
  XsdTree& operator=(const XsdTree&) = delete;
  ~XsdTree() = default;

  const XsdNode& root() const { return root_; }

  /// The root element of documents: the one global element that no other refers to. Throws unless there is
  /// one.
  const XsdNode& document_element() const;

  // These are null for a built-in type, or one that is not defined.
  const XsdNode* type_named(std::string_view name) const;
  const XsdNode* type_of(const XsdNode& element) const;

  /// The child elements that the type allows, from all its groups. Throws if it has attributes or is derived.
  std::vector<XsdElement> elements_of(const XsdNode& complex_type) const;

 private:
  void collect_elements(const XsdNode& group, const XsdElement& outer, std::vector<XsdElement>& found) const;

  XsdNode root_;
  std::map<std::string_view, const XsdNode*> types_;
  std::map<std::string_view, const XsdNode*> elements_;
};

/// Throws if an XSD is nested more deeply than we allow.
void check_xsd_depth(std::size_t depth);

/// Undoes 9.2: splits a name at its periods, and unescapes each part.
std::vector<std::string> name_parts(std::string_view name);

}  // namespace sqlxml
