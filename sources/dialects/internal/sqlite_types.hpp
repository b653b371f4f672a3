// What a column's declaration means in SQLite: its SQL type, and how it converts the values that it stores.
#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::sqlite {

/// A suffix for a type's name that gives the column text affinity, as in DECIMAL_TEXT(30,2). An import uses
/// it where SQLite would change the values.
inline constexpr std::string_view text_suffix = "_TEXT";

/// The SQL type for a column's declaration. Returns nothing if the declaration names no known type, as with
/// ANY or an empty one.
std::optional<SqlType> declared_type(std::string_view declaration);

inline SqlType type_or_text(std::string_view declaration) {
  return declared_type(declaration).value_or(CharacterType{});
}

/// Gives INTEGER the 64 bits that it has in SQLite.
SqlType with_sqlite_integers(const SqlType& type);

/// SQLite's type affinity: what a column converts its values to. INTEGER and NUMERIC affinity store values
/// alike, so both are `numeric` here.
enum class Affinity { none, text, numeric, real };

Affinity affinity_of(std::string_view declaration);

/// The value that a column with numeric or real affinity stores for `text`. With Affinity::none, `text` is
/// read as a numeric literal. Text that is not a number is returned unchanged.
Value stored_number(std::string_view text, Affinity affinity);

}  // namespace sqlxml::sqlite
