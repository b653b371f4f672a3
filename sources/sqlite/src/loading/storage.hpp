#pragma once

#include <optional>
#include <string>

#include "sources/dialects/internal/sqlite_affinity.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// How SQLite holds the types and values of other databases.
namespace sqlxml::sqlite {

struct Declaration {
  std::string sql;
  bool is_substitute = false;  ///< Whether it stands in for a type that SQLite lacks.
};

Declaration declaration_for(const SqlType& type);

/// The declaration of the same type for a column that keeps its values as text.
std::string as_text_declaration(std::string_view declaration);

/// A non-null value as an integer, a double, text or bytes that `affinity` leaves alone. Nothing if the
/// column would change it. The result views `value` or `scratch`.
std::optional<Value> stored_value(const Value& value, const SqlType& type, Affinity affinity,
                                  std::string& scratch);

}  // namespace sqlxml::sqlite
