#include "schema/src/validation/grammars.hpp"

#include <algorithm>
#include <memory>

#include <fmt/format.h>
#include <xercesc/framework/LocalFileInputSource.hpp>
#include <xercesc/framework/URLInputSource.hpp>
#include <xercesc/framework/XMLValidator.hpp>
#include <xercesc/validators/common/ContentSpecNode.hpp>
#include <xercesc/validators/schema/SchemaSymbols.hpp>
#include <xercesc/validators/schema/XSDLocator.hpp>
#include <xercesc/validators/schema/XercesGroupInfo.hpp>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "schema/src/validation/sqltypes.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

using xercesc::XMLUni;

bool is_local_path(std::string_view location) {
  location = trim(location);
  if (location.starts_with("file:///")) return true;
  return !location.starts_with("//") && !contains(location.substr(0, location.find('/')), ":");
}

/// An input for the file that Xerces would open for `resource`. If it is missing, that is not an error here,
/// since Xerces reports it later.
std::unique_ptr<xercesc::InputSource> local_input(const xercesc::XMLResourceIdentifier& resource) {
  std::unique_ptr<xercesc::InputSource> input;
  if (xercesc::XMLURL url;
      url.setURL(resource.getBaseURI(), resource.getSystemId(), url) && !url.isRelative()) {
    input = std::make_unique<xercesc::URLInputSource>(url);
  } else {
    input = std::make_unique<xercesc::LocalFileInputSource>(resource.getBaseURI(), resource.getSystemId());
  }
  input->setIssueFatalErrorIfNotFound(false);
  return input;
}

Error error_of(const XercesProblem& problem) {
  const bool is_1_1 =
      contains(problem.message, "yearMonthDuration") || contains(problem.message, "dayTimeDuration");
  Position position{.file = problem.system_id};
  if (problem.line != 0)
    position = {.file = problem.system_id, .line = problem.line, .column = problem.column};
  return compile_error(problem.message + (is_1_1 ? "; the validator knows only XSD 1.0" : ""), position);
}

std::string empty_schema(std::string_view uri) {
  return fmt::format(R"(<schema xmlns="{}" targetNamespace="{}"/>)", namespaces::xs, uri);
}

/// The attributes of XML itself.
std::string xml_schema() {
  return fmt::format(R"(
      <schema xmlns="{}" targetNamespace="{}">
        <attribute name="base" type="anyURI"/>
        <attribute name="id" type="ID"/>
        <attribute name="lang"><simpleType><union memberTypes="language">
          <simpleType><restriction base="string"><length value="0"/></restriction></simpleType>
        </union></simpleType></attribute>
        <attribute name="space"><simpleType><restriction base="NCName">
          <enumeration value="default"/><enumeration value="preserve"/>
        </restriction></simpleType></attribute>
        <attributeGroup name="specialAttrs">
          <attribute ref="xml:base"/><attribute ref="xml:id"/><attribute ref="xml:lang"/><attribute ref="xml:space"/>
        </attributeGroup>
      </schema>)",
                     namespaces::xs, namespaces::xml);
}

unsigned int scope_of(const xercesc::ComplexTypeInfo& type) { return type.getScopeDefined(); }
unsigned int scope_of(const xercesc::XercesGroupInfo& group) { return group.getScope(); }

/// Xerces checks Unique Particle Attribution while it builds a type's automaton, for which it unrolls every
/// counted group. That takes 20 seconds for maxOccurs="9999". It skips a type that has an automaton already,
/// so this gives it one of a single element. No document is ever checked against that.
void skip_automaton(xercesc::ComplexTypeInfo& type) {
  xercesc::ContentSpecNode* particle = type.getContentSpec();
  if (particle == nullptr) return;
  xercesc::QName name(u"", u"e", 0);
  xercesc::ContentSpecNode single(&name);
  const bool owns_particle = type.getAdoptContentSpec();
  const int content = type.getContentType();
  type.setAdoptContentSpec(false);
  type.setContentSpec(&single);
  type.setContentType(xercesc::SchemaElementDecl::Children);
  type.getContentModel();
  type.setContentType(content);
  type.setContentSpec(particle);
  type.setAdoptContentSpec(owns_particle);
}

}  // namespace

Error compile_error(std::string_view problem, Position position) {
  return Error(fmt::format("the XSD does not compile: {}", problem), {}, std::move(position));
}

Grammars::Reader::Reader(xercesc::XMLGrammarPool& pool)
    : SAX2XMLReaderImpl(xercesc::XMLPlatformUtils::fgMemoryManager, &pool) {
  for (const XMLCh* feature : {XMLUni::fgXercesSchemaFullChecking, XMLUni::fgXercesHandleMultipleImports,
                               XMLUni::fgXercesIgnoreAnnotations})
    setFeature(feature, true);
  // Without validation, loading a grammar leaves out the checks that `check_constraints` asks for.
  setFeature(XMLUni::fgSAX2CoreValidation, false);
  setErrorHandler(&idle_);  // Without an error handler, the scanner does not call `error`.
}

void Grammars::Reader::error(unsigned int /*code*/, const XMLCh* /*domain*/, XMLErrorReporter::ErrTypes type,
                             const XMLCh* text, const XMLCh* system_id, const XMLCh* /*public_id*/,
                             XMLFileLoc line, XMLFileLoc column) {
  if (first_error_ || type == XMLErrorReporter::ErrType_Warning) return;
  first_error_ = {XercesProblem::Severity::error, to_utf8(text), to_utf8(system_id), line, column};
}

void Grammars::Reader::throw_first_error() const {
  if (first_error_) throw error_of(*first_error_);
}

Grammars::Grammars(std::string_view text, const std::string& file, XsdFiles files)
    : reader_(pool_), allowed_files_(files) {
  StringSource outlined(text);
  add_file(XercesInput(outlined, file), "");
  reader_.setXMLEntityResolver(this);
  StringSource source(text);
  const xercesc::Grammar* main =
      reader_.loadGrammar(XercesInput(source, file), xercesc::Grammar::SchemaGrammarType);
  reader_.throw_first_error();
  if (main == nullptr) throw Error("this is not an XSD");

  const unsigned int uri_count = pool_.getURIStringPool()->getStringCount();
  for (unsigned int id = 1; id <= uri_count; ++id) {
    if (auto* grammar = dynamic_cast<xercesc::SchemaGrammar*>(reader_.getGrammar(reader_.getURIText(id))))
      grammars_.push_back(grammar);
  }
  check_constraints();
  for (xercesc::SchemaGrammar* grammar : grammars_) restore_values(*grammar);
}

void Grammars::add_file(const xercesc::InputSource& file, std::string_view inherited_namespace) {
  XsdOutline outline = outline_of(file);
  if (outline.problem) throw error_of(*outline.problem);
  std::string target = outline.target_namespace.value_or(std::string(inherited_namespace));
  files_.try_emplace({to_utf8(file.getSystemId()), std::move(target)}, std::move(outline));
}

/// Has Xerces check what it can only once all files are read, such as that a restriction restricts its base.
void Grammars::check_constraints() {
  for (xercesc::SchemaGrammar* grammar : grammars_)
    for_each_in(grammar->getComplexTypeRegistry(), skip_automaton);
  reader_.getValidator()->preContentValidation(/*reuseGrammar=*/false);
  reader_.throw_first_error();
}

/// Xerces drops the default or fixed value of an element that has no simple type, and rewrites that of any
/// other, not always to an equal value. This puts back what the XSD says.
void Grammars::restore_values(xercesc::SchemaGrammar& grammar) {
  const std::string target = to_utf8(grammar.getTargetNamespace());
  const auto restore = [&](const XsdOutline::ValuedElement& source, unsigned int scope) {
    const XMLCh* uri = source.is_qualified || !source.owner ? grammar.getTargetNamespace() : u"";
    auto* element = dynamic_cast<xercesc::SchemaElementDecl*>(
        grammar.getElemDecl(pool_.getURIStringPool()->getId(uri), source.name.c_str(), nullptr, scope));
    // A declaration of another scope is one that the owner shares with its base or with a group.
    if (element == nullptr || element->getEnclosingScope() != scope) return;
    element->setDefaultValue(source.value.c_str());
    if (source.is_fixed) element->setMiscFlags(element->getMiscFlags() | xercesc::SchemaSymbols::XSD_FIXED);
  };
  const auto restore_locals = [&](const auto& owner) {
    const xercesc::XSDLocator* at = owner.getLocator();
    const auto file = at != nullptr ? files_.find({to_utf8(at->getSystemId()), target}) : files_.end();
    if (file == files_.end()) return;
    for (const XsdOutline::ValuedElement& source : file->second.valued_elements) {
      if (source.owner == XsdOutline::Owner{at->getLineNumber(), at->getColumnNumber()})
        restore(source, scope_of(owner));
    }
  };
  for_each_in(grammar.getComplexTypeRegistry(), restore_locals);
  for_each_in(grammar.getGroupInfoRegistry(), restore_locals);
  for (const auto& [key, file] : files_) {
    for (const XsdOutline::ValuedElement& source : file.valued_elements) {
      if (key.second == target && !source.owner) restore(source, xercesc::Grammar::TOP_LEVEL_SCOPE);
    }
  }
}

/// What to read for a namespace that XSDs often import by its URL, or with no location at all.
std::optional<std::string_view> Grammars::stand_in(std::string_view uri, bool has_file) {
  // Other exporters import the sqlxml schema (ISO 9075-14 clause 22). Only their annotations use it.
  static const std::string no_sqlxml = empty_schema(namespaces::sqlxml);
  static const std::string no_xml = empty_schema(namespaces::xml);
  static const std::string xml = xml_schema();
  if (uri == namespaces::sqlxml && !has_file) return no_sqlxml;
  if (const auto text = has_file ? std::nullopt : sqltypes_schema(uri)) return text;
  if (uri != namespaces::xml || (has_file && !has_built_in_xml_)) return std::nullopt;
  // Ours and the user's copy would declare each attribute twice, so only the first to be imported is read.
  if (std::ranges::any_of(files_, [&](const auto& file) { return file.first.second == uri; })) return no_xml;
  has_built_in_xml_ = true;
  return xml;
}

xercesc::InputSource* Grammars::resolveEntity(xercesc::XMLResourceIdentifier* resource) {
  // The outline has refused every external entity but the DTD, which an XSD does not need.
  if (resource->getResourceIdentifierType() == xercesc::XMLResourceIdentifier::ExternalEntity)
    return adopted_input("");
  const std::string location = to_utf8(resource->getSystemId());
  const std::string base = to_utf8(resource->getBaseURI());
  const bool has_remote_base = contains(base, "://") && !is_local_path(base);
  const bool is_local = is_local_path(location) && !has_remote_base;
  const bool may_read = allowed_files_ == XsdFiles::local;
  if (const auto text =
          stand_in(to_utf8(resource->getNameSpace()), is_local && !location.empty() && may_read))
    return adopted_input(*text);
  if (!may_read && !location.empty())
    throw Error(fmt::format("an XSD inside a document cannot refer to the file {}", quote_name(location)));
  if (!is_local)
    throw Error(fmt::format("the schema {} is not fetched; refer to a local copy", quote_name(location)));
  if (location.empty()) return nullptr;

  std::vector<std::string> targets;
  if (resource->getResourceIdentifierType() != xercesc::XMLResourceIdentifier::SchemaImport) {
    for (auto file = files_.lower_bound({base, ""}); file != files_.end() && file->first.first == base;
         ++file)
      targets.push_back(file->first.second);
  }
  if (targets.empty()) targets.emplace_back();
  for (const std::string& target : targets) add_file(*local_input(*resource), target);
  return nullptr;  // Xerces opens it.
}

}  // namespace sqlxml::validation
