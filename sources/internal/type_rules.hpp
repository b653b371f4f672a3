#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// A type as a database spells it, such as `timestamp (3) with time zone`, taken apart.
struct TypeDeclaration {
  static TypeDeclaration parse(std::string_view text);

  std::string name;       ///< The words, in upper case: TIMESTAMP WITH TIME ZONE.
  std::string arguments;  ///< What the parentheses held: 3.
};

/// What some of a database's type names mean in standard SQL.
struct TypeRule {
  std::string_view names;  ///< Separated by '|'.
  std::string_view without_arguments;
  /// '$' stands for the arguments. If this is empty, they mean nothing, as in INT(11).
  std::string_view with_arguments{};
  bool is_native =
      false;  ///< Whether the type keeps its own name, over the standard one that holds its values.
};

/// Nothing if no rule has the name. Throws if the arguments make no type.
std::optional<SqlType> apply_type_rules(std::span<const TypeRule> rules, const TypeDeclaration& declaration);

}  // namespace sqlxml
