#include "tests/support/judges.hpp"

#include <algorithm>
#include <memory>
#include <regex>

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

/// Xerces's sample program finds its schema only through a hint in the document.
std::string with_schema_hint(std::string_view xml, std::string_view xsd, const std::string& xsd_path) {
  const std::string target = xpath(xsd, "string(/*/@targetNamespace)");
  std::string hinted(xml);
  const std::size_t end = hinted.find_first_of(" />", hinted.find('<'));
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

  // The old runtime prints a float with 7 or 9 digits and a double with 15 or 17, not with the fewest.
  static const std::regex number(R"(-?(\d+)\.?(\d*)(E[-+]\d+)?)");
  std::smatch parts;
  if (!std::regex_match(a, number) || !std::regex_match(b, parts, number)) return false;
  const std::string digits = parts.str(1) + parts.str(2);
  const std::size_t significant = digits.size() - std::min(digits.size(), digits.find_first_not_of('0'));
  const auto digit_count = [](std::string_view text) {
    return std::ranges::count_if(text.substr(0, text.find('E')), [](char c) { return c >= '0' && c <= '9'; });
  };
  if (significant <= 9 && digit_count(a) < digit_count(b) &&
      std::strtof(a.c_str(), nullptr) == std::strtof(b.c_str(), nullptr)) {
    return significant >= 7;
  }
  return significant >= 15 && significant <= 17 &&
         std::strtod(a.c_str(), nullptr) == std::strtod(b.c_str(), nullptr);
}

testing::AssertionResult has_same_values(std::string_view our_xml, std::string_view their_xml) {
  const std::vector<Leaf> ours = leaves_of(our_xml);
  const std::vector<Leaf> theirs = leaves_of(their_xml);
  for (std::size_t i = 0; i < std::min(ours.size(), theirs.size()); ++i) {
    const auto& [path, text] = ours[i];
    const bool is_same =
        path == theirs[i].path &&
        (text && theirs[i].text ? is_same_value(*text, *theirs[i].text) : text == theirs[i].text);
    if (!is_same) return testing::AssertionFailure() << "ours is " << ours[i] << ", theirs " << theirs[i];
  }
  if (ours.size() == theirs.size()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "we have " << ours.size() << " leaves, they " << theirs.size();
}

}  // namespace sqlxml::test
