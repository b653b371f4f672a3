#pragma once

#include <exception>

#include "sources/sqlite/internal/database.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::sqlite {

/// Reads ranges of a table by rowid. SQLite passes each row to a function in the WHERE clause, which costs a
/// third less than to return it, unless the row has more columns than a function has arguments.
class RowScan {
 public:
  class Receiver : public Interface {
   public:
    virtual std::span<Value> room_for_row() = 0;
    /// The row's views, of `bytes` in all, last only for the call. False pauses the scan.
    virtual bool take(std::span<Value> row, std::size_t bytes) = 0;
  };

  /// Once for each connection, before any scan.
  static void install(const Database& database);

  RowScan(const Database& database, const Table& table, const std::string& rowid, const Shard& shard);

  void start(std::int64_t first, std::int64_t last);

  /// Goes on until the receiver pauses or the range ends.
  void run(Receiver& receiver);

  /// After a pause, reads the latest row with views that last until the next call.
  void read_again(std::span<Value> row);

 private:
  static void pass_row(sqlite3_context* context, int count, sqlite3_value** arguments);

  Statement returning_;
  std::optional<Statement> passing_;
  std::int64_t last_ = 0;
  bool has_ended_ = true;
  Receiver* receiver_ = nullptr;
  std::exception_ptr failure_;
};

}  // namespace sqlxml::sqlite
