#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <xercesc/framework/XMLGrammarPoolImpl.hpp>
#include <xercesc/validators/schema/SchemaGrammar.hpp>

#include "schema/internal/declarations.hpp"
#include "schema/src/validation/xsd_outline.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {

/// An XSD as Xerces reads it, with the local files that it includes and imports: one grammar for each target
/// namespace. Xerces checks the constraints on schemas, except Unique Particle Attribution, which is left to
/// ContentModel.
class Grammars final : private XercesRuntime, private xercesc::XMLEntityResolver {
 public:
  /// `text` is the XSD in UTF-8, and `file` says where it is. Throws if it does not compile.
  Grammars(std::string_view text, const std::string& file, XsdFiles files);

  const std::vector<xercesc::SchemaGrammar*>& all() const { return grammars_; }

  /// The namespace that Xerces numbers `id`.
  std::string uri(unsigned int id) const { return to_utf8(reader_.getURIText(id)); }

 private:
  /// Keeps the first error. Xerces leaks if an exception crosses its schema compiler.
  class Reader final : public xercesc::SAX2XMLReaderImpl {
   public:
    explicit Reader(xercesc::XMLGrammarPool& pool);
    void error(unsigned int code, const XMLCh* domain, XMLErrorReporter::ErrTypes type, const XMLCh* text,
               const XMLCh* system_id, const XMLCh* public_id, XMLFileLoc line, XMLFileLoc column) override;
    void throw_first_error() const;

   private:
    xercesc::DefaultHandler idle_;
    std::optional<XercesProblem> first_error_;
  };

  xercesc::InputSource* resolveEntity(xercesc::XMLResourceIdentifier* resource) override;
  std::optional<std::string_view> stand_in(std::string_view uri, bool has_file);
  void add_file(const xercesc::InputSource& file, std::string_view inherited_namespace);
  void check_constraints();
  void restore_values(xercesc::SchemaGrammar& grammar);

  xercesc::XMLGrammarPoolImpl pool_;
  Reader reader_;
  std::vector<xercesc::SchemaGrammar*> grammars_;
  /// By system id and target namespace. A file without one is here once for each namespace that includes it.
  std::map<std::pair<std::string, std::string>, XsdOutline> files_;
  XsdFiles allowed_files_;
  bool has_built_in_xml_ = false;
};

/// Visits the items of one of a grammar's tables, which may be null.
template <class Item, class Visit>
void for_each_in(xercesc::RefHashTableOf<Item>* table, Visit visit) {
  if (table == nullptr) return;
  for (xercesc::RefHashTableOfEnumerator<Item> items(table); items.hasMoreElements();)
    visit(items.nextElement());
}

/// The error for an XSD that is not valid.
Error compile_error(std::string_view problem, Position position);

}  // namespace sqlxml::validation
