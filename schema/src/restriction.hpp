#pragma once

#include <string>
#include <vector>

#include "schema/src/xsd_builder.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

struct Restriction {
  std::string base;
  XsdAttributes facets{};  ///< Each names the facet's element, such as xs:pattern, and gives its value.
};

/// 9.5: the base and facets for a predefined type other than XML, or for a type outside the standard.
Restriction restriction_of(const SqlType& type, const MappingOptions& options);

}  // namespace sqlxml
