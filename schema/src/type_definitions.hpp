#pragma once

#include <map>
#include <string>
#include <vector>

#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// 9.6 and 9.7: the named types of one XSD, each written once.
class TypeDefinitions {
 public:
  TypeDefinitions(XsdBuilder& xsd, const MappingOptions& options) : xsd_(xsd), options_(options) {}

  /// Writes the definition of `type`, after those of its parts, unless that is done. Only at the top level.
  void define(const SqlType& type);

  /// Writes an xs:element of a type that is defined.
  void declare_element(std::string_view xml_name, const SqlType& type, const XsdAttributes& occurrence);

  /// How an element says that it may be null.
  XsdAttributes nullable() const;

 private:
  struct Definition {
    SqlType type;
    std::string name;
  };

  const Definition* find(const SqlType& type) const;
  void annotate(const SqlType& type);
  void annotate_if_unlike_definition(const SqlType& type);
  void write_simple(const Definition& definition);
  void write_complex(const Definition& definition);
  void write_content_model(const SqlType& type);

  XsdBuilder& xsd_;
  const MappingOptions& options_;
  /// By the name that 9.4 gives. Unlike types that share one, such as INTEGERs of two widths, get a number.
  std::map<std::string, std::vector<Definition>> definitions_;
};

}  // namespace sqlxml
