#pragma once

#include <string>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::script {

/// Quotes a string or a name with `mark`. Control characters become Unicode escapes, because editors and
/// other tools may change them.
std::string delimited(std::string_view text, char mark);

/// Appends a value as an expression of standard SQL.
void append_literal(std::string& out, const Value& value, const SqlType& type);

}  // namespace sqlxml::script
