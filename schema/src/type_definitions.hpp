#pragma once

#include <map>
#include <string>
#include <vector>

#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// Writes the definitions of the columns' types into one XSD, each only once (9.6 and 9.7).
class TypeDefinitions {
 public:
  TypeDefinitions(XsdBuilder& xsd, const MappingOptions& options) : xsd_(xsd), options_(options) {}

  /// Writes the definition of `type`, after those of its parts, unless it is written already. Call this only
  /// directly inside xs:schema.
  void define(const SqlType& type);

  /// Writes an xs:element of a type that `define` was called for.
  void declare_element(std::string_view xml_name, const SqlType& type, const XsdAttributes& occurrence,
                       const XsdBuilder::Content& content = {}) {
    declare("xs:element", xml_name, type, occurrence, content);
  }
  /// The same with another element, which has the attributes `name` and `type`, and then `more`.
  void declare(std::string_view element, std::string_view name, const SqlType& type,
               const XsdAttributes& more, const XsdBuilder::Content& content = {});

  /// The name of a type that `define` was called for.
  const std::string& name_of(const SqlType& type) const { return find(type)->name; }

 private:
  struct Definition {
    SqlType type;
    std::string name;
  };

  const Definition* find(const SqlType& type) const;
  /// The attributes of an xs:element that may be null.
  XsdAttributes nullable() const;
  void annotate(const SqlType& type);
  void annotate_if_unlike_definition(const SqlType& type);
  void write_simple(const Definition& definition);
  void write_complex(const Definition& definition);
  void write_content_model(const SqlType& type);

  XsdBuilder& xsd_;
  const MappingOptions& options_;
  /// By the name that 9.4 gives. If different types have one name, as INTEGERs of two widths do, the later
  /// ones get a number: INTEGER.2.
  std::map<std::string, std::vector<Definition>> definitions_;
};

}  // namespace sqlxml
