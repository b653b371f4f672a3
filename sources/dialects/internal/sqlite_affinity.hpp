#pragma once

#include <string_view>

#include "sqlxml/mapping/value.hpp"

namespace sqlxml::sqlite {

/// SQLite's type affinity: what a column converts its values to. INTEGER and NUMERIC affinity store values
/// alike, so both are `numeric` here.
enum class Affinity { none, text, numeric, real };

Affinity affinity_of(std::string_view declaration);

/// The value that a column with numeric or real affinity stores for `text`. With Affinity::none, `text` is
/// read as a numeric literal. Text that is not a number is returned unchanged.
Value stored_number(std::string_view text, Affinity affinity);

}  // namespace sqlxml::sqlite
