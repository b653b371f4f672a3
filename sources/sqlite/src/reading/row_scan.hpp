#pragma once

#include <exception>

#include "sources/sqlite/src/database.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::sqlite {

/// Reads ranges of rowids from one table, on one connection.
///
/// Returning each row from sqlite3_step is slow. So the statement calls a function of ours in its WHERE
/// clause, with the row's columns as arguments, which costs a third less. The function gives the row to a
/// Receiver and returns NULL, so SQLite goes straight on to the next row. To pause the scan it returns true,
/// which makes sqlite3_step return.
///
/// A table with more columns than a function can have arguments is read in the ordinary way.
class RowScan {
 public:
  class Receiver : public Interface {
   public:
    /// Returns the values that the scan should fill in with the next row.
    virtual std::span<Value> room_for_row() = 0;
    /// Takes the filled row. Its text and bytes, which have the total size `bytes`, are valid only during the
    /// call. Returns false to pause the scan.
    virtual bool take(std::span<Value> row, std::size_t bytes) = 0;
  };

  /// Registers the function. Call this once for each connection, before any scan.
  static void install(const Database& database);

  RowScan(const Database& database, const Table& table, const std::string& rowid, const Shard& shard);

  void start(std::int64_t first, std::int64_t last);

  /// Passes rows to the receiver until it pauses the scan or the range ends.
  void run(Receiver& receiver);

  /// After a pause, reads the latest row again so that its text and bytes stay valid until the next `run`. A
  /// batch can then borrow a large row instead of copying it.
  void read_again(std::span<Value> row);

 private:
  static void pass_row(sqlite3_context* context, int count, sqlite3_value** arguments);

  Statement returning_;               ///< Returns rows in the ordinary way.
  std::optional<Statement> passing_;  ///< Passes rows to `pass_row`. Unset if there are too many columns.
  std::int64_t last_ = 0;
  bool has_ended_ = true;
  Receiver* receiver_ = nullptr;
  std::exception_ptr failure_;
};

}  // namespace sqlxml::sqlite
