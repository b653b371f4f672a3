// Reads the rows of an SQLite table into batches, either whole or in parts for a parallel export.
#pragma once

#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/internal/row_choice.hpp"
#include "sources/sqlite/src/reading/rowid_parts.hpp"

namespace sqlxml::sqlite {

struct ReadPlan {
  Position position;                        ///< For errors.
  std::vector<std::size_t> byte_columns{};  ///< The columns whose text and numbers are turned into bytes.
  /// If set, a part of the table throws at a value that does not fit its column's type.
  std::optional<TypeCheck::Scope> check{};
};

std::unique_ptr<RowReader> read_whole(const Database& database, const Table& table, const ReadPlan& plan,
                                      const RowChoice& choice = {});
std::unique_ptr<TableParts> read_in_parts(std::unique_ptr<RowidRanges> ranges, ReadPlan plan);

}  // namespace sqlxml::sqlite
