#pragma once

#include <span>
#include <string>
#include <vector>

#include "sources/sqlite/src/virtual_tables.hpp"

// Decides the order in which tables are loaded. It is the document's order, with one exception. To fill an
// index, a trigger may look up another table, such as the name of a post's author, and that table may come
// later in the document. The first table's rows then wait in a temporary table until the end of the import.
namespace sqlxml::sqlite {

/// Whether a table's rows must wait. They must if its triggers look up another table to fill an index, update
/// entries that other tables add, or read something that one of the `waiting` tables has yet to write.
bool must_wait(const Database& database, const VirtualTables& virtual_tables, const std::string& table,
               std::span<const std::string> waiting);

/// Orders the tables so that each comes after those whose results its triggers read. If two tables read each
/// other, the one that is looked up for an index goes first. Failing that, the one that adds the entries
/// which the other changes goes first. Otherwise they keep their order.
std::vector<std::string> in_order_of_lookups(const Database& database, const VirtualTables& virtual_tables,
                                             std::span<const std::string> tables);

}  // namespace sqlxml::sqlite
