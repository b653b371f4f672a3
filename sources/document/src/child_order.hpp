#pragma once

#include <vector>

#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

/// An element's children of data, in an order that agrees with every occurrence. Children that have come in
/// different orders, as in `a b a`, are in one group. Where the occurrences leave a choice, the order is that
/// of the XSD, or of first appearance.
std::vector<std::vector<const OutlineChild*>> ordered_children(const OutlineElement& element);

/// The same children, without their groups.
std::vector<const OutlineChild*> data_children(const OutlineElement& element);

}  // namespace sqlxml::document
