#pragma once

#include <functional>
#include <memory>
#include <string>

#include "sqlxml/sources/source.hpp"

namespace sqlxml::sqlite {

/// Widens each column of a table that does not hold its values, with a warning, and infers the types that
/// are missing. Reads the table once, or twice if a value does not fit.
void inspect_columns(Table& table, const std::function<std::string(std::size_t column)>& declaration_of,
                     const std::function<std::unique_ptr<RowReader>()>& open_reader);

}  // namespace sqlxml::sqlite
