#include "tests/support/judges.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <regex>

#include <fmt/format.h>
#include <libxml/parser.h>
#include <libxml/xpath.h>

#include "sqlxml/engine/documents.hpp"

namespace sqlxml::test {
namespace {

template <auto free_function>
struct FreeWith {
  template <class Object>
  void operator()(Object* object) const {
    free_function(object);
  }
};

struct FreeText {
  void operator()(xmlChar* text) const { xmlFree(text); }
};

using Document = std::unique_ptr<xmlDoc, FreeWith<xmlFreeDoc>>;

const xmlChar* as_xml_chars(const char* text) { return reinterpret_cast<const xmlChar*>(text); }

std::string adopt_text(xmlChar* text) {
  const std::unique_ptr<xmlChar, FreeText> owner(text);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

Document parse_with_libxml2(std::string_view xml) {
  Document document(
      xmlReadMemory(xml.data(), static_cast<int>(xml.size()), nullptr, nullptr,
                    XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOERROR | XML_PARSE_NOWARNING));
  if (!document) throw std::runtime_error("libxml2 finds this malformed: " + std::string(xml.substr(0, 500)));
  return document;
}

void collect_leaves(xmlNode* element, const std::string& parent, std::vector<Leaf>& leaves) {
  const std::string path = parent + "/" + reinterpret_cast<const char*>(element->name);
  xmlNode* child = xmlFirstElementChild(element);
  if (child == nullptr) {
    const bool is_nil =
        adopt_text(xmlGetNsProp(element, as_xml_chars("nil"),
                                as_xml_chars("http://www.w3.org/2001/XMLSchema-instance"))) == "true";
    leaves.push_back({path, is_nil ? std::nullopt : std::optional(adopt_text(xmlNodeGetContent(element)))});
  }
  for (; child != nullptr; child = xmlNextElementSibling(child)) collect_leaves(child, path, leaves);
}

/// The local name, after the namespace in braces if there is one.
template <class Node>
std::string expanded_name_of(const Node* node) {
  const std::string local = reinterpret_cast<const char*>(node->name);
  return node->ns == nullptr ? local
                             : fmt::format("{{{}}}{}", reinterpret_cast<const char*>(node->ns->href), local);
}

/// Everything that an element says: its attributes in order of name, and its text, also between children.
/// Only the white space between children is passed over.
void collect_values(xmlNode* element, const std::string& parent, std::vector<Leaf>& values) {
  const std::string path = parent + "/" + expanded_name_of(element);
  const std::ptrdiff_t first_attribute = std::ssize(values);
  for (const xmlAttr* attribute = element->properties; attribute != nullptr; attribute = attribute->next) {
    values.push_back({path + "/@" + expanded_name_of(attribute),
                      adopt_text(xmlNodeListGetString(element->doc, attribute->children, 1))});
  }
  std::ranges::sort(values.begin() + first_attribute, values.end(), {}, &Leaf::path);
  if (xmlFirstElementChild(element) == nullptr) {
    values.push_back({path, adopt_text(xmlNodeGetContent(element))});
    return;
  }
  for (xmlNode* child = element->children; child != nullptr; child = child->next) {
    if (child->type == XML_ELEMENT_NODE) collect_values(child, path, values);
    const bool is_text = child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE;
    if (is_text && xmlIsBlankNode(child) == 0)
      values.push_back({path + "/text()", adopt_text(xmlNodeGetContent(child))});
  }
}

std::vector<Leaf> values_of_document(std::string_view xml) {
  std::vector<Leaf> values;
  collect_values(xmlDocGetRootElement(parse_with_libxml2(xml).get()), "", values);
  return values;
}

/// The digits of a number from the first that is not zero to the last.
std::string significant_digits(std::string_view number) {
  std::string digits(number.substr(0, number.find_first_of("eE")));
  std::erase_if(digits, [](char c) { return c == '-' || c == '.'; });
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits.erase(0, digits.find_first_not_of('0'));
}

/// Whether `ours` has the fewest digits that give some Float, and `theirs` is that very Float rounded to one
/// of `digit_counts`.
template <class Float>
bool is_same_float(std::string_view ours, std::string_view theirs, std::initializer_list<int> digit_counts) {
  Float our_number = 0;
  Float their_number = 0;
  if (std::from_chars(ours.begin(), ours.end(), our_number).ec != std::errc() ||
      std::from_chars(theirs.begin(), theirs.end(), their_number).ec != std::errc() ||
      our_number != their_number)
    return false;
  if (significant_digits(ours) != significant_digits(fmt::format("{}", our_number))) return false;
  // .NET rounds a tie away from zero, and {fmt} to the even digit.
  const long double exact = our_number;
  const long double past_tie = std::nextafter(exact, 2 * exact);
  return std::ranges::any_of(digit_counts, [&](int count) {
    const std::string digits = significant_digits(theirs);
    return digits == significant_digits(fmt::format("{:.{}e}", exact, count - 1)) ||
           digits == significant_digits(fmt::format("{:.{}e}", past_tie, count - 1));
  });
}

/// Xerces's sample program finds its schema only through a hint in the document.
std::string with_schema_hint(std::string_view xml, std::string_view xsd, const std::string& xsd_path) {
  const std::string target = xpath(xsd, "string(/*/@targetNamespace)");
  std::string hinted(xml);
  std::size_t root = hinted.find('<');
  while (root != std::string::npos && hinted[root + 1] == '?') root = hinted.find('<', root + 1);
  const std::size_t end = hinted.find_first_of(" />", root);
  const std::string hint = target.empty() ? "noNamespaceSchemaLocation='" : "schemaLocation='" + target + " ";
  return hinted.insert(
      end, " xmlns:hint='http://www.w3.org/2001/XMLSchema-instance' hint:" + hint + xsd_path + "'");
}

/// Drops trailing zeros of a fraction and a zone of UTC, and turns .NET's slashes into hyphens.
std::string plain_moment(std::string text) {
  static const std::regex utc(R"((Z|\+00:00)$)");
  static const std::regex zeros(R"((\.\d*[1-9])0+(?=$|[-+])|\.0+(?=$|[-+]))");
  std::ranges::replace(text, '/', '-');
  return std::regex_replace(std::regex_replace(text, utc, ""), zeros, "$1");
}

}  // namespace

Arguments dotnet_judge() { return {source_path("conformance/judges/dotnet-judge")}; }

Outcome run_dotnet(std::string_view command, std::string_view input) {
  const TempDir dir;
  return run(dotnet_judge() + Arguments{std::string(command), dir.write("input", input)});
}

testing::AssertionResult is_valid_for(Judge judge, std::string_view xml, std::string_view xsd) {
  const TempDir dir;
  const std::string xsd_path = dir.write("schema.xsd", xsd);
  const std::string xml_path =
      dir.write("document.xml", judge == Judge::xerces ? with_schema_hint(xml, xsd, xsd_path) : xml);
  Arguments command = dotnet_judge() + Arguments{"validate", xsd_path, xml_path};
  if (judge == Judge::xerces) command = {"SAX2Count", "-v=always", "-f", xml_path};
  if (judge == Judge::libxml2)
    command = {"xmllint", "--noout", "--nonet", "--huge", "--schema", xsd_path, xml_path};
  const Outcome outcome = run(command);
  return outcome.status == 0 ? testing::AssertionSuccess()
                             : testing::AssertionFailure() << command.front() << ": " << outcome;
}

testing::AssertionResult is_valid_everywhere(std::string_view xml, std::string_view xsd) {
  for (const Judge judge : {Judge::xerces, Judge::libxml2, Judge::dotnet}) {
    if (testing::AssertionResult result = is_valid_for(judge, xml, xsd); !result) return result;
  }
  StringSource document(xml);
  StringSource schema(xsd);
  testing::AssertionResult failure = testing::AssertionFailure();
  const auto errors =
      validate(document, schema, [&](const Diagnostic& error) { failure << to_string(error) << "\n"; });
  return errors == 0 ? testing::AssertionSuccess() : failure;
}

std::ostream& operator<<(std::ostream& stream, const Leaf& leaf) {
  return stream << leaf.path << " = " << (leaf.text ? "'" + *leaf.text + "'" : "nil");
}

std::vector<Leaf> leaves_of(std::string_view xml) {
  std::vector<Leaf> leaves;
  collect_leaves(xmlDocGetRootElement(parse_with_libxml2(xml).get()), "", leaves);
  return leaves;
}

std::string xpath(std::string_view xml, const std::string& expression) {
  const Document document = parse_with_libxml2(xml);
  const std::unique_ptr<xmlXPathContext, FreeWith<xmlXPathFreeContext>> context(
      xmlXPathNewContext(document.get()));
  const std::unique_ptr<xmlXPathObject, FreeWith<xmlXPathFreeObject>> result(
      xmlXPathEvalExpression(as_xml_chars(expression.c_str()), context.get()));
  if (!result) throw std::runtime_error("bad XPath: " + expression);
  return adopt_text(xmlXPathCastToString(result.get()));
}

bool is_same_value(std::string_view ours, std::string_view theirs) {
  if (ours == theirs) return true;
  const std::string a(ours);
  const std::string b(theirs);
  static const std::regex moment(R"((\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d).*)");
  if (std::regex_match(a, moment)) return plain_moment(a) == plain_moment(b);

  // Integers are exact, and so is the scale of a decimal, so neither can be a float in another spelling.
  static const std::regex number(R"(-?\d+(\.\d*[1-9])?(E[-+]\d+)?)");
  const bool are_integers = (a + b).find_first_of(".E") == std::string::npos;
  if (are_integers || !std::regex_match(a, number) || !std::regex_match(b, number)) return false;
  // The old runtime prints a float with 7 or 9 digits and a double with 15 or 17, not with the fewest.
  return is_same_float<float>(a, b, {7, 9}) || is_same_float<double>(a, b, {15, 17});
}

testing::AssertionResult has_same_values(std::string_view our_xml, std::string_view their_xml) {
  const std::vector<Leaf> ours = values_of_document(our_xml);
  const std::vector<Leaf> theirs = values_of_document(their_xml);
  for (std::size_t i = 0; i < std::min(ours.size(), theirs.size()); ++i) {
    const bool is_same = ours[i].path == theirs[i].path && is_same_value(*ours[i].text, *theirs[i].text);
    if (!is_same) return testing::AssertionFailure() << "ours is " << ours[i] << ", theirs " << theirs[i];
  }
  if (ours.size() == theirs.size()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "we have " << ours.size() << " values, they " << theirs.size();
}

}  // namespace sqlxml::test
