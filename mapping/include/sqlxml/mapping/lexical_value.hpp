#pragma once

#include <string>
#include <string_view>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

// Single values to XML and back.
namespace sqlxml {

/// 9.8: the content of the element that holds a non-null value, as XML text: escaped, and with any
/// elements. Throws if it does not fit.
std::string to_xml_text(const Value& value, const SqlType& type, const MappingOptions& options = {});

/// The value of `type` that an element's content stands for, once a parser has unescaped it. Throws if it is
/// not an XML Schema literal of the type, or for a row or collection type. The result may view `lexical` or
/// `storage`.
Value from_lexical(std::string_view lexical, const SqlType& type, std::string& storage,
                   const MappingOptions& options = {});

/// 4.10.7: the SQL type that a value of a primitive XML Schema type (such as "dateTime"), or of one of the
/// two durations, is regarded as having. Throws where there is none, as for a date with a zone.
SqlType sql_type_of_atomic_value(std::string_view xsd_type, std::string_view lexical);

}  // namespace sqlxml
