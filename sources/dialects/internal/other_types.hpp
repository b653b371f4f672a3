#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

// The SQL type for a declaration in standard SQL, SQL Server, Oracle and Db2. Each function returns nothing
// for an unknown type.
namespace sqlxml {

std::optional<SqlType> standard_type(std::string_view declaration);
std::optional<SqlType> sql_server_type(std::string_view declaration);
std::optional<SqlType> oracle_type(std::string_view declaration);
std::optional<SqlType> db2_type(std::string_view declaration);

}  // namespace sqlxml
