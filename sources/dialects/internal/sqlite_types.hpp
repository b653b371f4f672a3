#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml::sqlite {

/// After a type's name, this makes SQLite keep the values as text: DECIMAL_TEXT(30,2).
inline constexpr std::string_view text_suffix = "_TEXT";

/// What a column's declaration means, or nothing if it says too little, like ANY or no text at all.
std::optional<SqlType> declared_type(std::string_view declaration);

inline SqlType type_or_text(std::string_view declaration) {
  return declared_type(declaration).value_or(CharacterType{});
}

/// Gives INTEGER the 64 bits that it has in SQLite.
SqlType with_sqlite_integers(const SqlType& type);

}  // namespace sqlxml::sqlite
