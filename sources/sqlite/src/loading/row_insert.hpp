#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "sources/sqlite/src/database.hpp"

namespace sqlxml::sqlite {

/// Where the rows for a table go.
struct InsertTarget {
  std::string sql_name;  ///< The table itself, or a temporary table in which the rows wait.
  /// The name of the table's rowid, if no column declares it. A row whose rowid is already taken gets a new
  /// one, and `on_new_rowid` is called.
  std::string undeclared_rowid{};
  std::function<void()> on_new_rowid{};
};

/// Inserts rows one at a time.
class RowInsert {
 public:
  RowInsert(const Database& database, const std::string& table, InsertTarget target,
            std::span<const std::string> columns);

  /// Text and bytes are not copied, so they must stay valid until `run`.
  void bind(std::size_t column, const Value& value) {
    const bool is_taken = column == rowid_column_ && is_rowid_taken(value);
    insert_.bind(column, is_taken ? Value{} : value);
  }

  void run() { insert_.run(); }

 private:
  bool is_rowid_taken(const Value& rowid);

  InsertTarget target_;
  Statement insert_;
  std::size_t rowid_column_;  ///< Past the last column if none is the undeclared rowid.
  std::optional<Statement> rowid_lookup_;
};

}  // namespace sqlxml::sqlite
