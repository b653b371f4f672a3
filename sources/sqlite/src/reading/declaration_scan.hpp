#pragma once

#include "sources/sqlite/internal/rowid_parts.hpp"

namespace sqlxml::sqlite {

/// Whether every value fits its column's declaration, as it does in most tables; found on up to `jobs`
/// threads. False also if the table cannot be divided, or a declaration says too little.
bool keeps_declared_types(ConnectionPool& pool, const Table& table, std::size_t jobs);

}  // namespace sqlxml::sqlite
