// MySQL needs one type at both ends of a foreign key, though strings may differ in length. Other databases do
// not, so a column is given the type of the one that it refers to, which has all its values.
#pragma once

#include <map>

#include "sources/mysql/src/loading/new_table.hpp"

namespace sqlxml::mysql {

/// Call this before the tables are created. A parent that is not among them is looked for in the database.
void match_foreign_keys(std::map<QualifiedName, NewTable>& tables, Connection& connection);

/// Call this after the last row. It widens each column whose parent has been widened.
void follow_widened_parents(std::map<QualifiedName, NewTable>& tables);

/// MariaDB accepts some keys without this, such as from a TIMESTAMP to a DATETIME, and then matches no row.
bool have_matching_types(NewTable& child, const ForeignKey& key, NewTable& parent);

}  // namespace sqlxml::mysql
