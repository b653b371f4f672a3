#pragma once

#include <map>
#include <optional>

#include "schema/src/xsd_tree.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// Reads the type definitions of an XSD back into SQL types.
class TypeReader {
 public:
  /// Both arguments must outlive this. An option that a type reveals, such as hex for binary strings, is set
  /// in `options`.
  TypeReader(const XsdTree& xsd, MappingOptions& options) : xsd_(xsd), options_(options) {}

  SqlType of_element(const XsdNode& element);

 private:
  SqlType of_name(std::string_view name, const XsdNode& user);
  SqlType of_definition(const XsdNode& definition);
  SqlType read_definition(const XsdNode& definition);
  SqlType of_simple(const XsdNode& definition);
  SqlType of_complex(const XsdNode& definition);
  SqlType of_built_in(std::string_view base, const XsdNode& restriction);
  SqlType refined(const SqlType& plain, const XsdNode& definition, const XsdNode& restriction) const;
  std::optional<NamedType> naming_of(const XsdNode& definition, const SqlType& base) const;
  std::string_view own_name(const XsdNode& definition) const;

  const XsdTree& xsd_;
  MappingOptions& options_;
  std::optional<BinaryEncoding> binary_;
  std::map<const XsdNode*, std::optional<SqlType>> known_;  ///< A type is unset while it is being read.
  std::size_t depth_ = 0;
};

}  // namespace sqlxml
