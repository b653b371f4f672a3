// Translates a database's type names to standard SQL types, by a table of rules.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// A type's declaration, such as `timestamp (3) with time zone`, split into its name and its arguments.
struct TypeDeclaration {
  static TypeDeclaration parse(std::string_view text);

  std::string name;       ///< The words, in upper case: TIMESTAMP WITH TIME ZONE.
  std::string arguments;  ///< What the parentheses held: 3.
};

/// Gives the standard SQL type for one or more of a database's type names.
struct TypeRule {
  std::string_view names;  ///< Separated by '|'.
  std::string_view without_arguments;
  /// '$' stands for the declaration's arguments. Leave this empty to ignore them, as for MySQL's INT(11).
  std::string_view with_arguments{};
  /// Whether the result keeps the database's name, as a NamedType whose base is the standard type.
  bool is_native = false;
};

/// Returns nothing if no rule has the name. Throws if the arguments are not valid for the type.
std::optional<SqlType> apply_type_rules(std::span<const TypeRule> rules, const TypeDeclaration& declaration);

}  // namespace sqlxml
