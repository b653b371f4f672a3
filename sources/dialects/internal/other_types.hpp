#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

// What a type's name means in each database that is reached only by its scripts. Nothing for an unknown one.
namespace sqlxml {

std::optional<SqlType> standard_type(std::string_view declaration);
std::optional<SqlType> sql_server_type(std::string_view declaration);
std::optional<SqlType> oracle_type(std::string_view declaration);
std::optional<SqlType> db2_type(std::string_view declaration);

}  // namespace sqlxml
