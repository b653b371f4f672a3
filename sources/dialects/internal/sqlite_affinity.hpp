#pragma once

#include <string_view>

#include "sqlxml/mapping/value.hpp"

namespace sqlxml::sqlite {

/// What SQLite turns a column's values into. INTEGER and NUMERIC store alike.
enum class Affinity { none, text, numeric, real };

Affinity affinity_of(std::string_view declaration);

/// What a column of a numeric or real affinity stores for `text`. For no affinity, the number that `text`
/// is as a literal.
Value stored_number(std::string_view text, Affinity affinity);

}  // namespace sqlxml::sqlite
