#pragma once

#include <cstdlib>
#include <random>
#include <string>

#include "tests/support/test.hpp"

namespace sqlxml::test {

inline std::string schema_of(std::string_view content) {
  return fmt::format("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{}</xs:schema>", content);
}

/// The XSD of an element `e`, with the content of its type and its identity constraints.
inline std::string schema_of_e(std::string_view content, std::string_view constraints = {}) {
  return schema_of(fmt::format("<xs:element name='e'><xs:complexType>{}</xs:complexType>{}</xs:element>",
                               content, constraints));
}

/// The seed is fixed, so a failure repeats. SQLXML_TEST_SEED=N tries another.
inline std::mt19937 seeded_random() {
  const char* seed = std::getenv("SQLXML_TEST_SEED");
  return std::mt19937(seed != nullptr ? std::stoul(seed) : 9075);
}

}  // namespace sqlxml::test
