#pragma once

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

// Which types and options can break, in the document, a key that holds in the database.
namespace sqlxml {

/// Whether two values of the type can be equal for one of Xerces, libxml2 and .NET, and distinct for another.
bool validators_disagree_on(const SqlType& type);

/// Whether values that are distinct in the database may be equal in the document.
bool may_merge_values(const Column& column, const MappingOptions& options);

/// Whether a foreign key's value that has a parent in the database may lack one in the document.
bool may_lose_match(const Column& child, const Column& parent, const MappingOptions& options);

}  // namespace sqlxml
