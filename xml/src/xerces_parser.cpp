#include "xml/internal/xerces_parser.hpp"

#include <memory>
#include <mutex>
#include <tuple>
#include <utility>

#include <fmt/format.h>
#include <xercesc/framework/MemBufInputSource.hpp>
#include <xercesc/internal/XMLScanner.hpp>
#include <xercesc/util/BinInputStream.hpp>
#include <xercesc/util/PlatformUtils.hpp>
#include <xercesc/validators/DTD/DTDElementDecl.hpp>
#include <xercesc/validators/DTD/DTDEntityDecl.hpp>
#include <xercesc/validators/DTD/DTDValidator.hpp>

#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml {
namespace {

using xercesc::XMLUni;

class SourceStream final : public xercesc::BinInputStream {
 public:
  explicit SourceStream(ByteSource& source) : source_(source) {}

  XMLFilePos curPos() const override { return offset_; }
  const XMLCh* getContentType() const override { return nullptr; }

  XMLSize_t readBytes(XMLByte* const buffer, const XMLSize_t capacity) override {
    const std::size_t size = source_.read({reinterpret_cast<char*>(buffer), capacity});
    offset_ += size;
    return size;
  }

 private:
  ByteSource& source_;
  XMLFilePos offset_ = 0;
};

}  // namespace

void append_as_utf8(std::string& out, std::u16string_view text) {
  append_utf16_as_utf8(out, as_chars(std::as_bytes(std::span(text))));
}

std::string to_utf8(const XMLCh* text) {
  std::u16string_view units = text == nullptr ? u"" : text;
  // Xerces cuts a long message at a fixed size, which may be in the middle of a surrogate pair.
  if (!units.empty() && is_high_surrogate(units.back())) units.remove_suffix(1);
  std::string utf8;
  append_as_utf8(utf8, units);
  return utf8;
}

std::u16string to_utf16(std::string_view utf8) {
  std::u16string units(utf8.size(), u'\0');
  char* start = reinterpret_cast<char*>(units.data());
  units.resize(static_cast<std::size_t>(write_utf16(start, utf8) - start) / 2);
  return units;
}

XercesRuntime::XercesRuntime() {
  static std::once_flag started;
  std::call_once(started, [] { xercesc::XMLPlatformUtils::Initialize(); });
}

XercesInput::XercesInput(ByteSource& utf8, std::string_view system_id) : source_(utf8) {
  InputSource::setEncoding(XMLUni::fgUTF8EncodingString);
  InputSource::setSystemId(to_utf16(system_id).c_str());
}

xercesc::BinInputStream* XercesInput::makeStream() const {
  return std::make_unique<SourceStream>(source_).release();  // Xerces adopts it.
}

xercesc::InputSource* adopted_input(std::string_view text) {
  return std::make_unique<xercesc::MemBufInputSource>(reinterpret_cast<const XMLByte*>(text.data()),
                                                      text.size(), "built-in")
      .release();
}

class ScannerLink::Validator final : public xercesc::DTDValidator {
 public:
  explicit Validator(std::unique_ptr<Validator>& owner) : owner_(owner) {}
  ~Validator() override { std::ignore = owner_.release(); }

  using DTDValidator::getScanner;

 private:
  std::unique_ptr<Validator>& owner_;
};

ScannerLink::ScannerLink() : validator_(std::make_unique<Validator>(validator_)) {}
ScannerLink::~ScannerLink() { validator_.reset(); }
xercesc::XMLValidator* ScannerLink::validator() const { return validator_.get(); }
xercesc::XMLScanner& ScannerLink::scanner() const { return *validator_->getScanner(); }

XercesParser::XercesParser(xercesc::DefaultHandler& handler, ProblemHandler on_problem)
    : on_problem_(std::move(on_problem)) {
  setFeature(XMLUni::fgSAX2CoreNameSpaces, true);
  setFeature(XMLUni::fgSAX2CoreNameSpacePrefixes, true);
  setFeature(XMLUni::fgSAX2CoreValidation, false);
  setFeature(XMLUni::fgXercesSchema, false);
  setFeature(XMLUni::fgXercesLoadSchema, false);
  setFeature(XMLUni::fgXercesLoadExternalDTD, false);
  limits_.setEntityExpansionLimit(max_entity_expansions);
  setProperty(XMLUni::fgXercesSecurityManager, &limits_);
  setXMLEntityResolver(&resolver_);
  setValidator(validator());
  setContentHandler(&handler);
  setLexicalHandler(&handler);
  setErrorHandler(&handler);  // Without an error handler, the scanner does not call `error`.
}

void XercesParser::error(unsigned int /*code*/, const XMLCh* /*domain*/, XMLErrorReporter::ErrTypes type,
                         const XMLCh* text, const XMLCh* system_id, const XMLCh* /*public_id*/,
                         XMLFileLoc line, XMLFileLoc column) {
  using Severity = XercesProblem::Severity;
  Severity severity = Severity::error;
  if (type == XMLErrorReporter::ErrType_Warning) severity = Severity::warning;
  if (type == XMLErrorReporter::ErrType_Fatal) severity = Severity::fatal;
  on_problem_({severity, to_utf8(text), to_utf8(system_id), line, column});
}

// If Xerces knows of a DTD that it has not read, it silently drops a reference to an undeclared entity. So
// tell it that there is no DTD, which makes such a reference an error.
void XercesParser::doctypeDecl(const xercesc::DTDElementDecl& root, const XMLCh* public_id,
                               const XMLCh* system_id, bool has_internal_subset, bool has_external_subset) {
  SAX2XMLReaderImpl::doctypeDecl(root, public_id, system_id, has_internal_subset, has_external_subset);
  // Xerces does not call startDTD for a DOCTYPE that has only a name.
  if (!has_internal_subset && !has_external_subset)
    getLexicalHandler()->startDTD(root.getFullName(), public_id, system_id);
  limit_expansions(max_entity_expansions);
  scanner().setHasNoDTD(true);
}

// Xerces limits the number of expansions but not their size. So lower that limit when a long entity is
// declared.
void XercesParser::entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter, bool is_ignored) {
  SAX2XMLReaderImpl::entityDecl(entity, is_parameter, is_ignored);
  const std::size_t allowed = max_expanded_units / (entity.getValueLen() + 1);
  if (allowed < limits_.getEntityExpansionLimit()) limit_expansions(allowed);
}

void XercesParser::limit_expansions(std::size_t count) {
  limits_.setEntityExpansionLimit(count);
  scanner().setSecurityManager(&limits_);
}

void XercesParser::endIntSubset() {
  SAX2XMLReaderImpl::endIntSubset();
  scanner().setHasNoDTD(true);
}

xercesc::InputSource* XercesParser::Resolver::resolveEntity(xercesc::XMLResourceIdentifier* resource) {
  throw Error(
      fmt::format("the external entity {} is not fetched", quote_name(to_utf8(resource->getSystemId()))));
}

}  // namespace sqlxml
