#pragma once

#include "sources/sqlite/src/reading/rowid_parts.hpp"

namespace sqlxml::sqlite {

/// The fast path of inspection: checks on up to `jobs` threads whether every value fits its column's declared
/// type, as it does in most tables. It also returns false if the table cannot be divided into ranges, or if a
/// column has no usable declaration. The caller then runs the full inspection.
bool keeps_declared_types(ConnectionPool& pool, const Table& table, std::size_t jobs);

}  // namespace sqlxml::sqlite
