#pragma once

#include <mysql.h>

#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::mysql {

/// Adds a column to `table` for a column of a result.
void add_result_column(Table& table, const MYSQL_FIELD& field);

/// The digits after the point of a time's seconds.
int fraction_digits_of(const MYSQL_FIELD& field);

}  // namespace sqlxml::mysql
