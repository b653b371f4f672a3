#pragma once

#include <span>
#include <string>
#include <vector>

#include "sources/sqlite/internal/virtual_tables.hpp"

// Tables are loaded in the order of the document, with one exception. A trigger may look up another table to
// fill an index, as for the name of a post's author, and that table may come later. The rows then wait until
// the end.
namespace sqlxml::sqlite {

/// Whether the rows of a table must wait. They do if its triggers look something up for an index, update
/// entries that other tables add, or read what one of the tables that are already `waiting` has yet to write.
bool must_wait(const Database& database, const VirtualTables& virtual_tables, const std::string& table,
               std::span<const std::string> waiting);

/// Orders tables so that each comes after those whose results its triggers read. Where two read each other's,
/// a lookup for an index decides, then which of them adds the entries that the other changes, and last the
/// order that they have.
std::vector<std::string> in_order_of_lookups(const Database& database, const VirtualTables& virtual_tables,
                                             std::span<const std::string> tables);

}  // namespace sqlxml::sqlite
