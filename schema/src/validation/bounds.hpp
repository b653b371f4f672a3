#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "schema/src/validation/ordered_value.hpp"

namespace sqlxml::validation {

/// One of the four facets that bound a type.
struct BoundFacet {
  std::string_view name;
  bool is_lower;
  bool is_exclusive;
};

struct Bound {
  BoundFacet facet;
  std::string literal;
  OrderedValue value;
};

/// If the value of `text` breaks a bound, returns the rest of a sentence that says so. A value that has no
/// order with a bound breaks it. `text` must be normalized and valid.
std::optional<std::string> find_broken_bound(std::span<const Bound> bounds, Primitive primitive,
                                             std::string_view text);

}  // namespace sqlxml::validation
