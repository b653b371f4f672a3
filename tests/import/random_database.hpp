// Random tables with awkward names and values, as a script for each database.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "sqlxml/engine/export.hpp"

namespace sqlxml::test {

struct DatabaseScripts {
  std::vector<std::string> tables;
  /// The quoted name and PostgreSQL's type of each column, by table.
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> columns;
  std::string mysql_script = "SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,STRICT_ALL_TABLES';\n";
  std::string sqlite_script;
  std::string postgres_script = R"(
    SET client_min_messages = error; CREATE SCHEMA main; SET search_path = main;
    CREATE TYPE mood AS ENUM ('', 'so "so"'); CREATE DOMAIN code AS char(3); CREATE TYPE pair AS (a integer, "b c" text);)";
};

/// Which databases must have the types: SQLite and PostgreSQL, those and MySQL, or only PostgreSQL.
enum class TypeFamily { of_both, of_three, all };

// These two may be called only inside a property.
DatabaseScripts random_database(TypeFamily types);
ExportOptions random_options(const DatabaseScripts& database);

std::string with_each(std::string text, std::string_view old, std::string_view replacement);

/// Two queries, which print the rows that only one of these has.
std::string both_ways(const std::string& first, const std::string& second);

}  // namespace sqlxml::test
