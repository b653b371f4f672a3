#pragma once

#include <string>
#include <vector>

#include "tests/schema/random/choices.hpp"

namespace sqlxml::test {

struct RandomType {
  std::string definition{};           ///< The content of an xs:simpleType.
  std::string usual_value{};          ///< Its facets are chosen to admit this.
  std::vector<std::string> values{};  ///< Of its built-in type, and near misses. They need no escaping.
};

/// A restriction of a built-in type, a list or a union.
RandomType random_type(Choices& choices);

/// A built-in type without facets, and only valid values, many of which are equal to others.
RandomType random_key_type(Choices& choices);

}  // namespace sqlxml::test
