#include "tests/documents/random_documents.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <stdexcept>
#include <vector>

#include <fmt/format.h>
#include <libxml/parser.h>

namespace sqlxml::test {
namespace {

class DocumentDice {
 public:
  explicit DocumentDice(std::mt19937& random) : random_(random), style_(random()) {}

  std::string document() {
    return fmt::format(
        R"(<top xmlns:p="urn:p" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"{}{}>{}</top>)",
        below(3) == 0 ? R"( xmlns="urn:d")" : "", attributes(), children(0) + element(0));
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  std::string pick(std::initializer_list<std::string_view> texts) {
    return std::string(texts.begin()[below(texts.size())]);
  }

  /// Most values of one name are of one kind, so that their column gets a type.
  std::string value(const std::string& name) {
    constexpr std::size_t kinds = 8;
    switch (below(25) == 0 ? below(kinds) : (style_ + std::hash<std::string>()(name)) % kinds) {
      case 0: return std::to_string(++counter_);
      case 1: return pick({"0", "-7", "42", "9223372036854775807", "-9223372036854775808"});
      case 2: return pick({"1.50", "0.00", "-3.25", "12345678901234567.89"});
      case 3: return pick({"1.5", "2", "0.125", "2.50", "1.0"});
      case 4: return pick({"true", "false"});
      case 5: return pick({"2024-02-29", "0001-01-01"});
      case 6: return pick({"2024-02-29T23:59:59.120", "1999-01-01T00:00:00.000"});
      default:
        return pick({"007", "+49 30", "-0", "1e3", "", " ", " x ", "a&amp;b&lt;", "{c}", "é", "NULL", "1.",
                     "24:00:00", "10:00:00", "2023-02-29", "2024-01-01T00:00:00Z", "a&#10;b&#9;", "TRUE",
                     "99999999999999999999"});
    }
  }

  std::string attributes() {
    std::set<std::string> names;
    while (below(3) == 0) names.insert(pick({"id", "a", "A", "p:a", "xml:lang", "b_c", "_id", "xmin"}));
    std::string text;
    for (const std::string& name : names) text += fmt::format(R"( {}="{}")", name, value(name));
    return text;
  }

  std::string children(int depth) {
    std::string text;
    for (std::size_t count = below(5); count > 0; --count) text += element(depth);
    return text;
  }

  std::string element(int depth) {
    const std::string name =
        pick({"a", "b", "c", "A", "p:a", "id", "row", "b_c", "x_x0020_y", "_position", "top"});
    const std::string start = name + attributes();
    const std::size_t kind = below(24);
    if (kind == 0) return fmt::format(R"(<{} xsi:nil="true"/>)", start);
    if (kind == 1) return fmt::format("<{}/>", start);
    if (kind == 2 && depth > 0) return fmt::format("<{}>one <b k='1'>two</b><p:a/> three</{}>", start, name);
    const bool is_leaf = depth >= 4 || kind > 9;
    return fmt::format("<{}>{}</{}>", start, is_leaf ? value(name) : children(depth + 1), name);
  }

  std::mt19937& random_;
  std::size_t style_;
  int counter_ = 0;
};

std::string chars_of(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

template <class Node>
std::string expanded_name(const Node& node) {
  return fmt::format("{{{}}}{}", node.ns == nullptr ? "" : chars_of(node.ns->href), chars_of(node.name));
}

std::string outline_of_element(const xmlNode& element, SiblingOrder order, const std::string& indent) {
  std::set<std::string> attributes;
  for (const xmlAttr* attribute = element.properties; attribute != nullptr; attribute = attribute->next) {
    attributes.insert(
        fmt::format(" {}='{}'", expanded_name(*attribute),
                    attribute->children == nullptr ? "" : chars_of(attribute->children->content)));
  }
  std::vector<std::pair<std::string, std::string>> parts;  // Each is a name and its lines.
  bool has_text = false;
  for (const xmlNode* child = element.children; child != nullptr; child = child->next) {
    if (child->type == XML_ELEMENT_NODE) {
      parts.emplace_back(expanded_name(*child), outline_of_element(*child, order, indent + " "));
    } else if (child->type == XML_TEXT_NODE && xmlIsBlankNode(child) == 0) {
      parts.emplace_back("", fmt::format("{} '{}'\n", indent, chars_of(child->content)));
      has_text = true;
    }
  }
  if (order == SiblingOrder::by_name && !has_text)
    std::ranges::stable_sort(parts, {}, [](const auto& part) { return part.first; });
  std::string text = fmt::format("{}{}{}\n", indent, expanded_name(element), fmt::join(attributes, ""));
  for (const auto& part : parts) text += part.second;
  return text;
}

}  // namespace

std::string random_document(std::mt19937& random) { return DocumentDice(random).document(); }

std::string document_outline(std::string_view xml, SiblingOrder order) {
  const std::unique_ptr<xmlDoc, void (*)(xmlDoc*)> document(
      xmlReadMemory(xml.data(), static_cast<int>(xml.size()), nullptr, nullptr,
                    XML_PARSE_NOCDATA | XML_PARSE_NONET),
      xmlFreeDoc);
  if (!document) throw std::runtime_error("libxml2 finds the document malformed");
  return outline_of_element(*xmlDocGetRootElement(document.get()), order, "");
}

}  // namespace sqlxml::test
