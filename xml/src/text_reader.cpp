// The reader of text XML, and ContentParser. The reader starts with PlainScanner where it can, and goes on
// with Xerces; plain_scanner.hpp describes that hand-over.

#include "xml/internal/text_reader.hpp"

#include <unordered_map>
#include <utility>
#include <vector>

#include <xercesc/framework/XMLPScanToken.hpp>
#include <xercesc/sax/Locator.hpp>
#include <xercesc/sax2/Attributes.hpp>

#include "base/internal/arena.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/content_parser.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/xerces_parser.hpp"
#include "xml/src/plain_scanner.hpp"

namespace sqlxml {
namespace {

/// Caches the Name for each namespace and qualified name, so that it is converted and validated only once.
class NameCache {
 public:
  const Name& find(std::u16string_view uri, std::u16string_view qualified) {
    key_.assign(qualified).append(1, u' ').append(uri);
    const auto found = names_.find(key_);
    return found != names_.end() ? found->second : names_.emplace(key_, make(uri, qualified)).first->second;
  }

  /// Invalidates what `find` returned.
  void shrink_if_large() {
    if (names_.size() > max_names) names_.clear();
  }

 private:
  static constexpr std::size_t max_names = 10'000;

  static Name make(std::u16string_view uri, std::u16string_view qualified) {
    const std::string name = to_utf8(std::u16string(qualified).c_str());
    const std::size_t colon = name.find(':');
    const std::string prefix = colon == std::string::npos ? "" : name.substr(0, colon);
    const std::string local_name = name.substr(colon + 1);
    if (name == "xmlns") return Name::declaration_of("");
    if (prefix == "xmlns") return Name::declaration_of(local_name);
    return {to_utf8(std::u16string(uri).c_str()), prefix, local_name};
  }

  std::unordered_map<std::u16string, Name> names_;
  std::u16string key_;
};

/// Turns the SAX events of Xerces into ours.
class SaxBridge final : public xercesc::DefaultHandler {
 public:
  enum class Doctypes { keep, drop };

  explicit SaxBridge(Doctypes doctypes, const ReadLimits& limits = {},
                     std::string_view sqlstate = sqlstate::invalid_xml_content)
      : doctypes_(doctypes),
        limits_(limits),
        sqlstate_(sqlstate),
        parser_(*this, [this](const XercesProblem& problem) { fail(problem); }) {}

  XercesParser& parser() { return parser_; }
  void send_to(XmlHandler& handler) { handler_ = &handler; }

  /// Starts a parse. The first `open_elements` start tags, after any wrapper, are a replay of those that
  /// PlainScanner has reported, so they are dropped.
  void begin(const TextInput& input, std::size_t open_elements = 0) {
    replayed_tags_ = open_elements;
    input_ = &input;
    depth_ = 0;
    in_cdata_ = false;
    pending_.clear();
  }

  Position position() const { return input_->position(line_, column_); }

  void setDocumentLocator(const xercesc::Locator* const locator) override { locator_ = locator; }

  void startDTD(const XMLCh* /*name*/, const XMLCh* /*public_id*/, const XMLCh* /*system_id*/) override {
    const std::optional<Doctype>& doctype = input_->doctype();
    if (doctypes_ == Doctypes::keep && doctype) next_event().doctype(*doctype);
  }

  void startElement(const XMLCh* uri, const XMLCh* /*local_name*/, const XMLCh* qualified,
                    const xercesc::Attributes& attributes) override {
    ++depth_;
    if (depth_ == 1 && input_->is_wrapped()) return;
    if (replayed_tags_ > 0) {
      --replayed_tags_;
      return;
    }
    names_.shrink_if_large();
    attributes_.clear();
    attribute_text_.clear();
    for (XMLSize_t i = 0; i < attributes.getLength(); ++i) {
      const Text value(attribute_text_.copy(decode(attributes.getValue(i))));
      attributes_.push_back({&names_.find(attributes.getURI(i), attributes.getQName(i)), value});
    }
    XmlHandler& handler = next_event();
    check_depth(input_->is_wrapped() ? depth_ - 1 : depth_, limits_);
    handler.start_element(names_.find(uri, qualified), attributes_);
  }

  void endElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* /*qualified*/) override {
    --depth_;
    if (depth_ > 0 || !input_->is_wrapped()) next_event().end_element();
  }

  void characters(const XMLCh* units, XMLSize_t count) override {
    pending_.append(units, count);
    // Long text comes in pieces, which may end inside a surrogate pair.
    if (in_cdata_ || pending_.empty() || is_high_surrogate(pending_.back())) return;
    next_event().value(Text(decode(pending_)));
    pending_.clear();
  }

  void ignorableWhitespace(const XMLCh* units, XMLSize_t count) override { characters(units, count); }

  void startCDATA() override { in_cdata_ = true; }

  void endCDATA() override {
    in_cdata_ = false;
    next_event().cdata(Text(decode(pending_)));
    pending_.clear();
  }

  void comment(const XMLCh* units, XMLSize_t count) override {
    next_event().comment(Text(decode({units, count})));
  }

  void processingInstruction(const XMLCh* target, const XMLCh* data) override {
    next_event().processing_instruction(to_utf8(target), Text(decode(data)));
  }

 private:
  /// Returns the handler for an event. It also records the position, since the locator is valid only during a
  /// callback.
  XmlHandler& next_event() {
    line_ = locator_->getLineNumber();
    column_ = locator_->getColumnNumber();
    return *handler_;
  }

  void fail(const XercesProblem& problem) const {
    if (problem.severity == XercesProblem::Severity::warning) return;
    throw Error(TextInput::reword(problem.message), sqlstate_,
                input_->position(problem.line, problem.column));
  }

  /// Converts to UTF-8. The view is valid until the next call.
  std::string_view decode(std::u16string_view units) {
    utf8_.clear();
    append_as_utf8(utf8_, units);
    return utf8_;
  }

  Doctypes doctypes_;
  ReadLimits limits_;
  std::string_view sqlstate_;
  XercesParser parser_;
  const TextInput* input_ = nullptr;
  XmlHandler* handler_ = nullptr;
  const xercesc::Locator* locator_ = nullptr;
  std::uint64_t line_ = 0;
  std::uint64_t column_ = 0;
  std::size_t depth_ = 0;
  std::size_t replayed_tags_ = 0;
  bool in_cdata_ = false;
  NameCache names_;
  std::vector<Attribute> attributes_;
  Arena attribute_text_;
  std::u16string pending_;
  std::string utf8_;
};

class TextReader final : public XmlReader {
 public:
  TextReader(ByteSource& source, const ReadLimits& limits, const TextReaderOptions& options)
      : input_(source, options.form), limits_(limits), sqlstate_(options.sqlstate) {
    InputBuffer* content = options.plain_markup == PlainMarkup::scanned ? input_.plain_content() : nullptr;
    if (content != nullptr) scanner_.emplace(*content, options, limits, input_.declaration_bytes() + 1);
  }

  bool read_some(XmlHandler& handler) override {
    if (has_ended_) return false;
    try {
      has_ended_ = !call_xerces([&] { return advance(handler); });
      return true;
    } catch (Error& error) {
      has_ended_ = true;
      error.locate(position());
      throw;
    }
  }

  Position position() const override {
    if (parse_) return parse_->bridge.position();
    if (!scanner_) return {.file = input_.name()};
    return {.file = input_.name(), .line = scanner_->line(), .column = scanner_->column()};
  }

 private:
  struct Parse {
    Parse(TextInput& text, const ReadLimits& limits, std::string_view sqlstate)
        : input(text), bridge(SaxBridge::Doctypes::keep, limits, sqlstate) {}

    XercesInput input;
    SaxBridge bridge;
    xercesc::XMLPScanToken token;
  };

  bool advance(XmlHandler& handler) {
    if (parse_) {
      parse_->bridge.send_to(handler);
      return parse_->bridge.parser().parseNext(parse_->token);
    }
    if (!has_begun_) {
      has_begun_ = true;
      if (const auto& declaration = input_.declaration()) handler.declaration(*declaration);
    }
    if (scanner_) {
      const PlainScanner::Outcome outcome = scanner_->read_some(handler);
      if (outcome != PlainScanner::Outcome::stopped) return outcome == PlainScanner::Outcome::read;
      input_.resume(scanner_->open_tags(), scanner_->line(), scanner_->column());
    }
    SaxBridge& bridge = parse_.emplace(input_, limits_, sqlstate_).bridge;
    bridge.begin(input_, scanner_ ? scanner_->depth() : 0);
    bridge.send_to(handler);
    return bridge.parser().parseFirst(parse_->input, parse_->token);
  }

  TextInput input_;
  ReadLimits limits_;
  std::string_view sqlstate_;
  std::optional<PlainScanner> scanner_;
  std::optional<Parse> parse_;
  bool has_begun_ = false;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits) {
  return make_text_reader(source, limits, {});
}

std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits,
                                            const TextReaderOptions& options) {
  return std::make_unique<TextReader>(source, limits, options);
}

struct ContentParser::State {
  SaxBridge bridge{SaxBridge::Doctypes::drop};
};

ContentParser::ContentParser() : state_(call_xerces([] { return std::make_unique<State>(); })) {}

ContentParser::~ContentParser() = default;

void ContentParser::parse(std::string_view utf8, XmlHandler& handler) {
  StringSource source(utf8);
  TextInput input(source, TextInput::Form::fragment, TextInput::Encoding::utf8);
  SaxBridge& bridge = state_->bridge;
  bridge.begin(input);
  bridge.send_to(handler);
  call_xerces([&] { bridge.parser().parse(XercesInput(input)); });
}

bool ContentParser::is_well_formed(std::string_view utf8) {
  try {
    XmlHandler ignore_all;
    parse(utf8, ignore_all);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace sqlxml
