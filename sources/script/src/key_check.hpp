#pragma once

#include <span>

#include "sqlxml/sources/source.hpp"

namespace sqlxml::script {

/// Drops, with a warning, each key that the rows break. With no database to ask, it holds a hash of each of
/// one table's keys in memory.
void drop_broken_keys(Source& source, std::span<Table> tables);

}  // namespace sqlxml::script
