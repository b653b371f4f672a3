#pragma once

#include <random>
#include <string>
#include <string_view>

namespace sqlxml::test {

/// A document of few names, so that they clash, repeat and recur. It has namespaces, nils, empty elements,
/// mixed content, and values that are nearly numbers or dates.
std::string random_document(std::mt19937& random);

/// Whether `document_outline` keeps the order of all children, or only of those that have one name.
enum class SiblingOrder { all, by_name };

/// What libxml2 finds in a document, one node a line: elements, attributes and text. It leaves out what
/// docs/documents.md says is not kept.
std::string document_outline(std::string_view xml, SiblingOrder order);

}  // namespace sqlxml::test
