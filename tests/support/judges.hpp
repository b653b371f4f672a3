#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/process.hpp"

// Other people's programs, which say whether our output is right.
namespace sqlxml::test {

enum class Judge { xerces, libxml2, dotnet };

testing::AssertionResult is_valid_for(Judge judge, std::string_view xml, std::string_view xsd);

/// In all three judges, and in our own validator.
testing::AssertionResult is_valid_everywhere(std::string_view xml, std::string_view xsd);

/// Runs dotnet-judge's `command` on a file that holds `input`.
Outcome run_dotnet(std::string_view command, std::string_view input);
Arguments dotnet_judge();

/// An element without child elements, as libxml2 reads it.
struct Leaf {
  std::string path;                 ///< Local names, joined by slashes.
  std::optional<std::string> text;  ///< Unset under xsi:nil.
  bool operator==(const Leaf&) const = default;
};
std::ostream& operator<<(std::ostream& stream, const Leaf& leaf);

/// Throws if libxml2 finds `xml` malformed.
std::vector<Leaf> leaves_of(std::string_view xml);

/// libxml2's answer to an XPath expression, as a string.
std::string xpath(std::string_view xml, const std::string& expression);

/// Whether two texts are one value, allowing for how .NET spells dates, times and floats.
bool is_same_value(std::string_view ours, std::string_view theirs);

/// Whether two documents have the same elements, attributes and text, by `is_same_value`.
testing::AssertionResult has_same_values(std::string_view our_xml, std::string_view their_xml);

}  // namespace sqlxml::test
