#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "tests/schema/random/random_xsd.hpp"

namespace sqlxml::test {

struct VerdictCounts {
  std::size_t refused_xsds = 0;
  std::size_t valid = 0;
  std::size_t invalid = 0;
};

/// Gives a case to our validator and to Xerces's own, and counts the verdicts. Describes the first that
/// differs.
std::optional<std::string> find_disagreement(const ValidationCase& generated, VerdictCounts& counts);

}  // namespace sqlxml::test
