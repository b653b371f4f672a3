#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include <xercesc/dom/DOMException.hpp>
#include <xercesc/parsers/SAX2XMLReaderImpl.hpp>
#include <xercesc/sax/InputSource.hpp>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/util/OutOfMemoryException.hpp>
#include <xercesc/util/SecurityManager.hpp>
#include <xercesc/util/XMLEntityResolver.hpp>

#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"

namespace sqlxml {

void append_as_utf8(std::string& out, std::u16string_view text);
/// A null `text` gives the empty string.
std::string to_utf8(const XMLCh* text);
std::u16string to_utf16(std::string_view utf8);

/// Constructing one initializes Xerces, once for the process. Xerces is never terminated, since the program
/// that uses this library may use it too.
class XercesRuntime {
 public:
  XercesRuntime();
};

/// Lets Xerces read UTF-8 from a byte source, which must outlive the parse.
class XercesInput final : private XercesRuntime, public xercesc::InputSource {
 public:
  explicit XercesInput(ByteSource& utf8, std::string_view system_id = {});
  xercesc::BinInputStream* makeStream() const override;

 private:
  ByteSource& source_;
};

/// Returns an input for an entity resolver to hand to Xerces, which deletes it. `text` must outlive the
/// parse.
xercesc::InputSource* adopted_input(std::string_view text);

/// An error or a warning from the parser or the schema compiler.
struct XercesProblem {
  enum class Severity { warning, error, fatal };

  Severity severity;
  std::string message;
  std::string system_id;
  std::uint64_t line;
  std::uint64_t column;
};

/// Lets XercesParser change two settings of its scanner in mid-parse. Xerces shows its scanner only to a
/// validator, so this is one. Validation is off, and it does nothing else.
///
/// The manual says that the parser deletes its validator, but versions 3.2 and 3.3 do not. So this outlives
/// the parser, and deletes the validator if it is still there.
class ScannerLink {
 public:
  ScannerLink();
  ScannerLink(const ScannerLink&) = delete;
  ScannerLink& operator=(const ScannerLink&) = delete;
  ~ScannerLink();

  xercesc::XMLValidator* validator() const;
  /// The validator must have been given to a parser.
  xercesc::XMLScanner& scanner() const;

 private:
  class Validator;
  std::unique_ptr<Validator> validator_;
};

/// A Xerces parser with safe settings: it handles namespaces, loads no external DTD or entity, and bounds the
/// expansion of entities.
class XercesParser final : private XercesRuntime, private ScannerLink, public xercesc::SAX2XMLReaderImpl {
 public:
  static constexpr std::size_t max_entity_expansions = 100'000;
  static constexpr std::size_t max_expanded_units = 100'000'000;
  using ProblemHandler = std::function<void(const XercesProblem&)>;

  /// `on_problem` must throw at a fatal problem.
  XercesParser(xercesc::DefaultHandler& handler, ProblemHandler on_problem);

  void error(unsigned int code, const XMLCh* domain, XMLErrorReporter::ErrTypes type, const XMLCh* text,
             const XMLCh* system_id, const XMLCh* public_id, XMLFileLoc line, XMLFileLoc column) override;

  void doctypeDecl(const xercesc::DTDElementDecl& root, const XMLCh* public_id, const XMLCh* system_id,
                   bool has_internal_subset, bool has_external_subset) override;
  void entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter, bool is_ignored) override;
  void endIntSubset() override;

  /// Ignores comments inside the DTD, which are part of its text rather than events of the document.
  void doctypeComment(const XMLCh* /*comment*/) override {}

 private:
  /// Refuses external entities.
  class Resolver final : public xercesc::XMLEntityResolver {
   public:
    xercesc::InputSource* resolveEntity(xercesc::XMLResourceIdentifier* resource) override;
  };

  void limit_expansions(std::size_t count);

  ProblemHandler on_problem_;
  Resolver resolver_;
  xercesc::SecurityManager limits_;
};

/// Runs `action`, and turns the exceptions of Xerces into ours. Even its constructors throw them.
template <class Action>
decltype(auto) call_xerces(Action&& action) {
  try {
    return action();
  } catch (const xercesc::XMLException& exception) {
    throw Error(to_utf8(exception.getMessage()));
  } catch (const xercesc::SAXException& exception) {
    throw Error(to_utf8(exception.getMessage()));
  } catch (const xercesc::DOMException& exception) {  // An XSD is read into a DOM.
    throw Error(to_utf8(exception.getMessage()));
  } catch (const xercesc::OutOfMemoryException&) {
    throw std::bad_alloc();
  }
}

}  // namespace sqlxml
