#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// What a type of MySQL or MariaDB means, such as `int(10) unsigned`. Nothing for an unknown one.
std::optional<SqlType> mysql_type(std::string_view declaration);

}  // namespace sqlxml
