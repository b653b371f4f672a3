#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// How the cases in this folder write types, values and options.
namespace sqlxml::test {

/// SQL, or "DOMAIN name AS type" or "DISTINCT name AS type" for a named type of C.S.
SqlType type_from(std::string_view text);

/// NULL, 0x and hex digits, a list in brackets, or else text. `storage` keeps what the value views.
Value value_from(std::string_view text, RowBatch& storage);

/// Any of the words nil, hex, forest, namespace, dotnet, escape and 1.1, with any separators.
MappingOptions options_from(std::string_view text);

/// Each combination of nil, hex, forest and namespace, as a name that `options_from` reads.
std::vector<std::string> option_combinations();

}  // namespace sqlxml::test
