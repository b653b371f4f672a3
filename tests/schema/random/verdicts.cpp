#include "tests/schema/random/verdicts.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "sqlxml/schema/validator.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::test {
namespace {

/// Xerces as it comes, with all its checks on. Each function returns the first error, or "" if there is none.
class XercesValidator final : XercesRuntime, xercesc::DefaultHandler {
 public:
  XercesValidator() {
    using xercesc::XMLUni;
    for (const XMLCh* feature : {XMLUni::fgSAX2CoreValidation, XMLUni::fgXercesSchemaFullChecking,
                                 XMLUni::fgXercesUseCachedGrammarInParse})
      parser_.setFeature(feature, true);
    parser_.setFeature(XMLUni::fgXercesLoadSchema, false);
    parser_.setErrorHandler(this);
  }

  std::string compile(std::string_view xsd) {
    StringSource source(xsd);
    parser_.loadGrammar(XercesInput(source), xercesc::Grammar::SchemaGrammarType, /*toCache=*/true);
    return std::exchange(first_error_, {});
  }

  std::string validate(std::string_view document) {
    StringSource source(document);
    parser_.parse(XercesInput(source));
    return std::exchange(first_error_, {});
  }

 private:
  void error(const xercesc::SAXParseException& problem) override {
    if (first_error_.empty()) first_error_ = to_utf8(problem.getMessage());
  }
  void fatalError(const xercesc::SAXParseException& problem) override { error(problem); }

  xercesc::SAX2XMLReaderImpl parser_;
  std::string first_error_;
};

}  // namespace

std::optional<std::string> find_disagreement(const ValidationCase& generated, VerdictCounts& counts) {
  std::string ours;
  std::string theirs;
  const auto disagreement = [&](std::string_view document) {
    return fmt::format("we say [{}], and Xerces says [{}]\n{}\n{}", ours, theirs, document, generated.xsd);
  };
  std::optional<Validator> validator;
  try {
    StringSource xsd(generated.xsd);
    validator.emplace(xsd);
  } catch (const Error& error) {
    ours = error.what();
  }
  XercesValidator xerces;
  theirs = xerces.compile(generated.xsd);
  // We let pass an ambiguity that only the rounds of an exact count bring about.
  const bool may_differ = contains(theirs, "unique particle attribution") &&
                          contains(generated.xsd, "minOccurs='2' maxOccurs='2'><");
  if (ours.empty() != theirs.empty() && !may_differ) return disagreement("");
  if (!theirs.empty()) {
    ++counts.refused_xsds;
    return std::nullopt;
  }
  for (const std::string& document : generated.documents) {
    ours.clear();
    StringSource source(document);
    validator->validate(source, [&](const Diagnostic& error) { ours += to_string(error); });
    theirs = xerces.validate(document);
    if (ours.empty() != theirs.empty()) return disagreement(document);
    ++(ours.empty() ? counts.valid : counts.invalid);
  }
  return std::nullopt;
}

}  // namespace sqlxml::test
