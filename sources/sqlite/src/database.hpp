#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include <sqlite3.h>

#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::sqlite {

/// A connection inside a transaction, for one thread at a time.
class Database {
 public:
  enum class Journal { on_disk, in_memory };

  /// For reading.
  explicit Database(const std::filesystem::path& path);
  explicit Database(ByteSource& stream);

  /// For writing. Errors call the file `name`.
  Database(const std::filesystem::path& path, std::string name, Journal journal);

  /// False only if SQLite says that it is none; a corrupt or locked one counts.
  static bool is_database(const std::filesystem::path& path);

  sqlite3* handle() const { return handle_.get(); }
  const std::string& name() const { return name_; }

  void execute(std::string_view sql) const;

  /// The latest error of the connection.
  Error error() const;

 private:
  struct Close {
    void operator()(sqlite3* handle) const { sqlite3_close(handle); }
  };

  Database() = default;

  void open_file(const std::filesystem::path& path);
  void open_copy_of(ByteSource& pipe);
  bool open(const std::string& uri, int flags, const std::string& first_statements);
  bool begin(const std::string& uri);

  std::string name_;
  std::unique_ptr<sqlite3, Close> handle_;
};

/// One prepared statement. It must not outlive its database.
class Statement {
 public:
  /// Throws unless `sql` is exactly one statement.
  Statement(const Database& database, std::string_view sql);

  /// Moves to the next row, or returns false after the last.
  bool step();

  /// Takes null, an integer, a double, text or bytes. What it views must last until `run`.
  void bind(std::size_t parameter, const Value& value);
  /// Runs a statement that returns nothing, and makes it ready to run again.
  void run();

  bool is_query() const { return sqlite3_stmt_readonly(handle_.get()) != 0 && column_count() > 0; }
  std::size_t column_count() const { return static_cast<std::size_t>(sqlite3_column_count(handle_.get())); }
  std::string column_name(std::size_t column) const;
  /// Empty for an expression.
  std::string declared_type(std::size_t column) const;

  /// Sets a value for each column. Views are valid until the next step.
  void read_row(std::span<Value> row) const;
  std::string text(std::size_t column) const;
  std::int64_t integer(std::size_t column) const {
    return sqlite3_column_int64(handle_.get(), static_cast<int>(column));
  }

 private:
  struct Finalize {
    void operator()(sqlite3_stmt* handle) const { sqlite3_finalize(handle); }
  };
  using Handle = std::unique_ptr<sqlite3_stmt, Finalize>;

  /// Removes the first statement from `sql`. Null if there were only comments.
  Handle prepare_first(std::string_view& sql) const;

  const Database& database_;
  Handle handle_;
  bool is_done_ = false;
};

}  // namespace sqlxml::sqlite
