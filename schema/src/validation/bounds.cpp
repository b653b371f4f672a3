#include "schema/src/validation/bounds.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"

namespace sqlxml::validation {

std::optional<std::string> find_broken_bound(std::span<const Bound> bounds, Primitive primitive,
                                             std::string_view text) {
  if (bounds.empty()) return std::nullopt;
  const OrderedValue value = read_ordered_value(primitive, text);
  for (const auto& [facet, literal, limit] : bounds) {
    const std::partial_ordering order = facet.is_lower ? compare(value, limit) : compare(limit, value);
    if (facet.is_exclusive ? std::is_gt(order) : std::is_gteq(order)) continue;
    std::string_view problem = facet.is_lower ? "is below" : "is above";
    if (std::is_eq(order)) problem = "equals";
    if (order == std::partial_ordering::unordered) problem = "cannot be compared with";
    return fmt::format("{} the {} facet {}", problem, facet.name, quote_value(literal));
  }
  return std::nullopt;
}

}  // namespace sqlxml::validation
