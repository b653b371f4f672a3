// Validation by Xerces-C++, with our own positions and paths, and with string lengths counted in characters.
#include "sqlxml/schema/validator.hpp"

#include <fmt/format.h>
#include <xercesc/sax/Locator.hpp>
#include <xercesc/sax2/Attributes.hpp>
#include <xercesc/validators/schema/SchemaGrammar.hpp>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "schema/src/character_lengths.hpp"
#include "schema/src/element_path.hpp"
#include "schema/src/event_text.hpp"
#include "schema/src/row_runs.hpp"
#include "schema/src/xsd_screen.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/namespaces.hpp"
#include "xml/internal/text_input.hpp"
#include "xml/internal/xerces_internals.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {
namespace {

using xercesc::XMLUni;

/// Declares the element that TextInput puts round a fragment: any global elements, each checked.
std::string wrapper_schema() {
  return fmt::format(R"(
      <schema xmlns="{0}" xmlns:f="{1}" targetNamespace="{1}">
        <complexType name="ForestType"><sequence><any minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>
        <element name="{2}" type="f:ForestType"/>
      </schema>)",
                     namespaces::xs, namespaces::fragment, TextInput::wrapper_name);
}

/// Reads the whole XSD, and makes one that we wrote as XSD 1.1 fit for Xerces, which lacks the two duration
/// types of 1.1. Wherever we use one, a pattern follows that is just as strict, so it can become xs:duration.
/// Spaces fill the gap, so that the positions in errors stay right.
std::string read_as_xsd_1_0(ByteSource& xsd) {
  InputBuffer buffer(xsd);
  std::string text(buffer.peek(std::string::npos));
  for (const std::string_view base : {R"(base="xs:yearMonthDuration")", R"(base="xs:dayTimeDuration")"}) {
    for (std::size_t at = text.find(base); at != std::string::npos; at = text.find(base, at + 1)) {
      std::string_view rest = std::string_view(text).substr(at + base.size());
      if (!take(rest, '>') || !trim_left(rest).starts_with(R"(<xs:pattern value="-?P)")) continue;
      text.replace(at, base.size(), fmt::format("{:{}}", R"(base="xs:duration")", base.size()));
    }
  }
  return text;
}

Error compile_error(const XercesProblem& problem, const TextInput& xsd) {
  const bool is_1_1 =
      contains(problem.message, "yearMonthDuration") || contains(problem.message, "dayTimeDuration");
  Position position = xsd.position(problem.line, problem.column);
  position.file = problem.system_id;
  return Error(
      "the XSD does not compile: " + problem.message + (is_1_1 ? "; the validator knows only XSD 1.0" : ""),
      {}, position);
}

/// Whether the XSD's root element is a row, so that a document is any number of them.
bool has_row_as_root(const xercesc::SchemaGrammar& grammar) {
  for (auto elements = grammar.getElemEnumerator(); elements.hasMoreElements();) {
    const xercesc::SchemaElementDecl& element = elements.nextElement();
    const bool is_global = element.getEnclosingScope() == xercesc::Grammar::TOP_LEVEL_SCOPE;
    if (is_global && has_type_of_kind(element, u"RowType")) return true;
  }
  return false;
}

/// Validates one document. Xerces reports an error before the tag that it is about, so each error waits in
/// `pending_` for that tag, which gives it its path.
class DocumentCheck final : public xercesc::DefaultHandler {
 public:
  DocumentCheck(const XercesParser& parser, const TextInput& input, EventText* events,
                const ReadLimits& limits, const DiagnosticHandler& on_error)
      : parser_(parser), input_(input), events_(events), limits_(limits), on_error_(on_error) {}

  std::uint64_t error_count() const { return error_count_; }

  void add(const XercesProblem& problem) {
    if (problem.severity == XercesProblem::Severity::warning) return;
    if (problem.severity == XercesProblem::Severity::error) {
      pending_.push_back(problem);
      return;
    }
    report_pending();
    throw Error(TextInput::reword(problem.message), sqlstate::invalid_xml_document, position_of(problem));
  }

  void setDocumentLocator(const xercesc::Locator* const locator) override { locator_ = locator; }

  void startElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* qualified,
                    const xercesc::Attributes& attributes) override {
    ++depth_;
    if (depth_ == 1 && input_.is_wrapped()) return;
    if (events_ != nullptr) events_->advance_to_next_tag();
    check_nesting();
    forget_unused_xsi_type(parser_);
    path_.enter(qualified);
    recheck_attributes(attributes);
    report_pending();
    string_type_ = string_type_of(parser_.element_declaration());
    text_.clear();
  }

  void characters(const XMLCh* units, XMLSize_t count) override {
    if (string_type_ != nullptr) text_.append(units, count);
    report_pending();
  }

  void endElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* /*qualified*/) override {
    --depth_;
    if (depth_ == 0 && input_.is_wrapped()) return;
    if (events_ != nullptr) events_->advance_to_next_tag();
    if (string_type_ != nullptr && has_surrogates(text_))
      recheck(*string_type_, text_, drop_length_problems());
    string_type_ = nullptr;
    report_pending();
    path_.leave();
    shorten_run_of_rows(parser_);
  }

  void endDocument() override { report_pending(); }

 private:
  void check_nesting() const {
    try {
      check_depth(input_.is_wrapped() ? depth_ - 1 : depth_, limits_);
    } catch (Error& error) {
      error.locate(position_at(locator_->getLineNumber(), locator_->getColumnNumber()));
      throw;
    }
  }

  /// Discards Xerces's verdict on lengths, and returns whether it had refused one.
  bool drop_length_problems() {
    return std::erase_if(pending_, [](const XercesProblem& problem) { return problem.concerns_length; }) > 0;
  }

  void recheck(const xercesc::DatatypeValidator& type, std::u16string_view text, bool was_refused) {
    if (const std::optional<std::string> message = check_string_facets(type, text, was_refused)) {
      pending_.push_back({XercesProblem::Severity::error,
                          *message,
                          false,
                          {},
                          locator_->getLineNumber(),
                          locator_->getColumnNumber()});
    }
  }

  /// Xerces counts a surrogate pair as two characters, and its error does not name the attribute. So if any
  /// attribute has a pair, check the lengths of all.
  void recheck_attributes(const xercesc::Attributes& attributes) {
    bool has_pair = false;
    for (XMLSize_t i = 0; i < attributes.getLength(); ++i)
      has_pair = has_pair || has_surrogates(attributes.getValue(i));
    if (!has_pair) return;
    const bool was_refused = drop_length_problems();
    for (XMLSize_t i = 0; i < attributes.getLength(); ++i) {
      const auto* type = string_type_of(parser_.element_declaration(), attributes.getLocalName(i));
      if (type != nullptr) recheck(*type, attributes.getValue(i), was_refused);
    }
  }

  void report_pending() {
    for (const XercesProblem& problem : pending_) {
      ++error_count_;
      if (on_error_) on_error_({problem.message, {}, position_of(problem)});
    }
    pending_.clear();
  }

  Position position_at(std::uint64_t line, std::uint64_t column) const {
    return events_ != nullptr ? events_->position() : input_.position(line, column);
  }

  Position position_of(const XercesProblem& problem) const {
    Position position = position_at(problem.line, problem.column);
    position.element_path = path_.to_string();
    return position;
  }

  const XercesParser& parser_;
  const TextInput& input_;
  EventText* events_;  ///< Null if the document came as text.
  const ReadLimits& limits_;
  const DiagnosticHandler& on_error_;
  const xercesc::Locator* locator_ = nullptr;
  std::vector<XercesProblem> pending_;
  std::uint64_t error_count_ = 0;
  std::size_t depth_ = 0;
  ElementPath path_;
  const xercesc::DatatypeValidator* string_type_ = nullptr;
  std::u16string text_;
};

}  // namespace

class Validator::Session {
 public:
  Session(ByteSource& xsd, const ReadLimits& limits)
      : limits_(limits), parser_(idle_, [this](const XercesProblem& problem) { on_problem_(problem); }) {
    for (const XMLCh* feature :
         {XMLUni::fgSAX2CoreValidation, XMLUni::fgXercesSchema, XMLUni::fgXercesSchemaFullChecking,
          XMLUni::fgXercesHandleMultipleImports, XMLUni::fgXercesSkipDTDValidation,
          XMLUni::fgXercesUseCachedGrammarInParse, XMLUni::fgXercesIgnoreAnnotations}) {
      parser_.setFeature(feature, true);
    }
    parser_.setFeature(XMLUni::fgXercesDynamic, false);
    if (has_row_as_root(compile(xsd))) {
      form_ = TextInput::Form::fragment;
      const std::string wrapper = wrapper_schema();
      StringSource source(wrapper);
      compile(source);
    }
  }

  std::uint64_t validate(ByteSource& text, EventText* events, const DiagnosticHandler& on_error) {
    TextInput input(text, form_);
    DocumentCheck check(parser_, input, events, limits_, on_error);
    on_problem_ = [&](const XercesProblem& problem) { check.add(problem); };
    parser_.setContentHandler(&check);
    with_position({.file = input.name()}, [&] { call_xerces([&] { parser_.parse(XercesInput(input)); }); });
    return check.error_count();
  }

 private:
  const xercesc::SchemaGrammar& compile(ByteSource& xsd) {
    TextInput input(xsd, TextInput::Form::document);
    const std::string text = read_as_xsd_1_0(input);
    StringSource source(text);
    std::optional<XercesProblem> first;
    // Xerces leaks if an exception crosses its schema compiler, so the first problem waits until it is done.
    on_problem_ = [&](const XercesProblem& problem) {
      if (!first && problem.severity != XercesProblem::Severity::warning) first = problem;
    };
    const auto screen = [&](const xercesc::InputSource& part) {
      if (const std::optional<XercesProblem> problem = screen_xsd(part)) throw compile_error(*problem, input);
    };
    parser_.before_local_schemas(screen);
    const xercesc::Grammar* grammar = with_position({.file = xsd.name()}, [&] {
      return call_xerces([&] {
        StringSource screened(text);
        screen(XercesInput(screened, xsd.name()));
        return parser_.loadGrammar(XercesInput(source, xsd.name()), xercesc::Grammar::SchemaGrammarType,
                                   true);
      });
    });
    parser_.before_local_schemas({});
    if (first) throw compile_error(*first, input);
    if (grammar == nullptr) throw Error("this is not an XSD", {}, {.file = xsd.name()});
    return dynamic_cast<const xercesc::SchemaGrammar&>(*grammar);
  }

  ReadLimits limits_;
  xercesc::DefaultHandler idle_;
  XercesParser::ProblemHandler on_problem_;
  XercesParser parser_;
  TextInput::Form form_ = TextInput::Form::document;
};

Validator::Validator(ByteSource& xsd, const ReadLimits& limits)
    : session_(call_xerces([&] { return std::make_unique<Session>(xsd, limits); })) {}

Validator::~Validator() = default;

std::uint64_t Validator::validate(ByteSource& text_xml, const DiagnosticHandler& on_error) {
  return session_->validate(text_xml, nullptr, on_error);
}

std::uint64_t Validator::validate(XmlReader& reader, const DiagnosticHandler& on_error) {
  EventText events(reader);
  return session_->validate(events, &events, on_error);
}

}  // namespace sqlxml
