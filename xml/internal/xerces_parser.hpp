#pragma once

#include <functional>
#include <optional>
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

/// An error or a warning from the parser or the validator.
struct XercesProblem {
  enum class Severity { warning, error, fatal };

  Severity severity;
  std::string message;
  bool concerns_length;  ///< Whether a length, minLength or maxLength facet was broken.
  std::string system_id;
  std::uint64_t line;
  std::uint64_t column;
};

/// A Xerces parser with safe settings: it handles namespaces, loads no external DTD or entity, and bounds the
/// expansion of entities.
class XercesParser final : private XercesRuntime, public xercesc::SAX2XMLReaderImpl {
 public:
  static constexpr std::size_t max_entity_expansions = 100'000;
  static constexpr std::size_t max_expanded_units = 100'000'000;
  using ProblemHandler = std::function<void(const XercesProblem&)>;

  using SchemaCheck = std::function<void(const xercesc::InputSource&)>;

  /// `on_problem` must throw at a fatal problem.
  XercesParser(xercesc::DefaultHandler& handler, ProblemHandler on_problem);

  void error(unsigned int code, const XMLCh* domain, XMLErrorReporter::ErrTypes type, const XMLCh* text,
             const XMLCh* system_id, const XMLCh* public_id, XMLFileLoc line, XMLFileLoc column) override;

  void startElement(const xercesc::XMLElementDecl& declaration, unsigned int uri_id, const XMLCh* prefix,
                    const xercesc::RefVectorOf<xercesc::XMLAttr>& attributes, XMLSize_t attribute_count,
                    bool is_empty, bool is_root) override {
    element_declaration_ = &declaration;
    SAX2XMLReaderImpl::startElement(declaration, uri_id, prefix, attributes, attribute_count, is_empty,
                                    is_root);
  }

  /// `check` gets each file that a schema includes or imports, before Xerces reads it.
  void before_local_schemas(SchemaCheck check) { resolver_.check_local_schema = std::move(check); }

  /// The declaration of the current element. Call it from the handler's `startElement`.
  const xercesc::XMLElementDecl& element_declaration() const { return *element_declaration_; }

  void doctypeDecl(const xercesc::DTDElementDecl& root, const XMLCh* public_id, const XMLCh* system_id,
                   bool has_internal_subset, bool has_external_subset) override;
  void entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter, bool is_ignored) override;
  void endIntSubset() override;

  /// Ignores comments inside the DTD, which are part of its text rather than events of the document.
  void doctypeComment(const XMLCh* /*comment*/) override {}

 private:
  /// Refuses external entities, and any part of a schema that is not a local file.
  class Resolver final : public xercesc::XMLEntityResolver {
   public:
    xercesc::InputSource* resolveEntity(xercesc::XMLResourceIdentifier* resource) override;

    /// The system id of the external DTD. A validating Xerces insists on loading it, and is given an empty
    /// one.
    std::optional<std::string> external_dtd;
    SchemaCheck check_local_schema;
  };

  void limit_expansions(std::size_t count);

  ProblemHandler on_problem_;
  Resolver resolver_;
  xercesc::SecurityManager limits_;
  const xercesc::XMLElementDecl* element_declaration_ = nullptr;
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
