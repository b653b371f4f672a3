// Names and literals in the SQL of MariaDB and MySQL.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sources/internal/key_lists.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml {

std::string backquoted(std::string_view name);
std::string mysql_name_sql(const QualifiedName& name);
std::string mysql_table_sql(const Table& table);

/// A string literal, for an sql_mode without NO_BACKSLASH_ESCAPES.
std::string mysql_literal(std::string_view text);

/// The literals with commas between them, as in the declaration of an ENUM or a SET.
std::string mysql_literals(std::span<const std::string> texts);

KeyCheckSyntax mysql_key_syntax();

}  // namespace sqlxml
