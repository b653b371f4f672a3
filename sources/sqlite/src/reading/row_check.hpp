#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "sources/dialects/internal/sqlite_inspection.hpp"

namespace sqlxml::sqlite {

/// Checks whole rows against their columns' types. It skips any column that has a `replaced_type`.
class RowCheck {
 public:
  RowCheck(const Table& table, TypeCheck::Scope scope) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      if (!table.columns[i].replaced_type) checks_.emplace_back(i, TypeCheck(table.columns[i].type, scope));
    }
  }

  bool admits(std::span<const Value> row) {
    return std::ranges::all_of(checks_, [&](auto& entry) { return entry.second.admits(row[entry.first]); });
  }

 private:
  std::vector<std::pair<std::size_t, TypeCheck>> checks_;
};

}  // namespace sqlxml::sqlite
