#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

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

}  // namespace sqlxml::sqlite
