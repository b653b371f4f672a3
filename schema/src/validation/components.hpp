#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "schema/src/validation/simple_type.hpp"

// The components of XML Schema 1.0, part 1, as far as validation needs them. A Model owns them all, and they
// point to each other.
namespace sqlxml::validation {

class ContentModel;
struct AttributeUse;
struct Element;
struct Type;

/// An expanded name. A Model has one Symbol for each, so they are compared by address. Names that the XSD
/// never mentions share one for their namespace, since nothing in the XSD can tell them apart.
struct Symbol {
  std::string_view uri;
  std::string_view local_name{};
  // The global components of this name.
  const Element* element = nullptr;
  const AttributeUse* attribute = nullptr;
  const Type* type = nullptr;
};

enum class Processing : std::uint8_t { strict, lax, skip };

struct Wildcard {
  enum class Kind { any, other, listed };

  Kind kind = Kind::any;
  std::vector<std::string_view> uris{};  ///< Those that it lists, or for `other` the one that it excludes.
  Processing processing = Processing::lax;

  bool admits(std::string_view uri) const {
    if (kind == Kind::any) return true;
    const bool is_listed = std::ranges::find(uris, uri) != uris.end();
    return kind == Kind::listed ? is_listed : !is_listed && !uri.empty();
  }
};

/// A default or a fixed value.
struct ValueConstraint {
  std::string text;
  bool is_fixed;
};

struct AttributeUse {
  const Symbol* name;
  const SimpleType* type;
  bool is_required = false;
  std::optional<ValueConstraint> constraint{};
  std::size_t place = 0;  ///< Among its type's attributes, in the XSD's order.
};

/// A step of an XPath: `name`, `prefix:*` or `*`.
struct NameTest {
  const Symbol* name = nullptr;
  std::optional<std::string_view> uri{};

  bool matches(const Symbol& symbol) const {
    return name != nullptr ? name == &symbol : !uri || *uri == symbol.uri;
  }
};

/// One alternative of a selector's or a field's XPath.
struct Path {
  bool starts_at_any_depth = false;  ///< Whether it begins with `.//`.
  std::vector<NameTest> steps{};
  std::optional<NameTest> attribute{};
};

struct IdentityConstraint {
  enum class Kind { unique, key, keyref };

  Kind kind = Kind::unique;
  std::string name{};
  std::vector<Path> selector{};
  std::vector<std::vector<Path>> fields{};
  const IdentityConstraint* referred = nullptr;  ///< Of a keyref.
};

/// A set of the ways in which one type can stand in for another.
struct Derivations {
  bool extension = false;
  bool restriction = false;

  Derivations operator|(Derivations other) const {
    return {extension || other.extension, restriction || other.restriction};
  }
  bool overlaps(Derivations other) const {
    return (extension && other.extension) || (restriction && other.restriction);
  }
};

enum class Content : std::uint8_t { empty, simple, elements, mixed };

/// The type of an element, simple or complex.
struct Type {
  Content content = Content::empty;
  const SimpleType* value = nullptr;       ///< For simple content.
  const ContentModel* children = nullptr;  ///< Null if it can have none.
  std::vector<AttributeUse> attributes{};  ///< Sorted by the address of the name.
  std::size_t required_attributes = 0;
  bool has_attribute_defaults = false;
  std::optional<Wildcard> attribute_wildcard{};

  bool is_abstract = false;
  const Type* base = nullptr;  ///< Null for xs:anyType.
  Derivations derived_by{.restriction = true};
  Derivations blocked{};
  std::vector<const Type*> union_members{};

  /// Type Derivation OK, 3.4.6 and 3.14.6.
  bool derives_from(const Type& ancestor, Derivations forbidden) const;
};

struct Element {
  const Symbol* name = nullptr;
  const Type* type = nullptr;
  /// The type's simple content, if a valid value is all that an element without attributes needs.
  const SimpleType* plain_value = nullptr;
  bool is_nillable = false;
  bool is_abstract = false;
  std::optional<ValueConstraint> constraint{};
  std::vector<const IdentityConstraint*> identity_constraints{};
  Derivations blocked{};
  std::unordered_set<const Symbol*> substitutes{};  ///< The global elements that may take its place.
};

}  // namespace sqlxml::validation
