#pragma once

#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::test {

/// A parser, and the promises that hold for whatever it accepts.
struct FuzzTarget {
  std::string_view name;
  /// Returns what the input reads as. Throws Error if it is refused, and std::logic_error at a broken
  /// promise.
  std::string (*read)(std::string_view input);
};

inline std::ostream& operator<<(std::ostream& stream, const FuzzTarget& target) {
  return stream << target.name;
}

std::span<const FuzzTarget> fuzz_targets();

/// Throws if there is none of that name.
const FuzzTarget& fuzz_target(std::string_view name);

/// Inputs to start from: those of cases.tsv, exports of the sample database, the conformance cases, and
/// what the corpus has if SQLXML_CORPUS is set.
std::vector<std::string> fuzz_seeds(const FuzzTarget& target);

/// The XSD of the documents that the target "rows" reads.
const std::string& fuzz_rows_xsd();

}  // namespace sqlxml::test
