#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// The SQL type for a declaration of MySQL or MariaDB, such as `int(10) unsigned`. Returns nothing for an
/// unknown type.
std::optional<SqlType> mysql_type(std::string_view declaration);

}  // namespace sqlxml
