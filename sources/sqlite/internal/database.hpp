#pragma once

#include <filesystem>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <sqlite3.h>

#include "base/internal/bytes.hpp"
#include "base/internal/exit_cleanup.hpp"
#include "sources/sqlite/internal/log_files.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::sqlite {

/// A connection inside a transaction, for one thread at a time.
class Database {
 public:
  enum class Journal { on_disk, in_memory };

  struct Unopened {};
  explicit Database(Unopened /*tag*/) {}

  /// For reading. The file and its logs are left as they are, even if a writer has crashed.
  explicit Database(const std::filesystem::path& path);
  explicit Database(ByteSource& stream);

  /// For writing. Errors call the file `name`.
  Database(const std::filesystem::path& path, std::string name, Journal journal);

  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  /// False only if SQLite says that it is none; a corrupt or locked one counts.
  static bool is_database(const std::filesystem::path& path);

  /// Another reading connection that sees the same, or null if there can be none.
  std::unique_ptr<Database> twin() const;

  sqlite3* handle() const { return handle_.get(); }
  const std::string& name() const { return name_; }

  /// SQLite ends the transaction by itself at some errors, such as a lack of memory.
  bool is_in_transaction() const { return sqlite3_get_autocommit(handle()) == 0; }

  /// What the file's header says.
  bool is_in_wal_mode() const;

  void execute(std::string_view sql) const;

  /// The latest error of the connection.
  Error error() const;

 private:
  friend class Statement;

  /// Stands in for a collation that only the database's application has. Without one, SQLite refuses even a
  /// statement that compares nothing, such as the scan of a table whose primary key has the collation. It
  /// cannot know the order of two different texts, so a statement that asks for it fails.
  struct MissingCollation {
    const Database& database;
    std::string name;

    static void define(void* database, sqlite3* handle, int encoding, const char* name);
    static int compare(void* self, int size_a, const void* a, int size_b, const void* b);
  };

  struct Close {
    void operator()(sqlite3* handle) const { sqlite3_close(handle); }
  };

  void open_file(const std::filesystem::path& path);
  void open_without_locks(const std::filesystem::path& real_path);
  void open_copy(const DatabaseCopy& copy);
  bool open(const std::string& uri, int flags, const std::string& first_statements);
  bool begin(const std::string& uri);
  bool begin_with_witness();
  std::string pragma(const std::string& name) const;

  /// Throws if the step that gave `code` failed, or if its result cannot be trusted.
  void check_step(int code) const;

  std::list<MissingCollation> missing_collations_;
  mutable const MissingCollation* consulted_collation_ = nullptr;  ///< During a step.
  std::optional<FileStamp> stamp_;  ///< Set if the file is read without a lock.
  std::string name_;
  std::string uri_;  ///< Empty if the file cannot be opened again.
  std::unique_ptr<sqlite3, Close> handle_;
  /// With a log, readers do not keep writers out. This stays outside any transaction, to see their commits.
  std::unique_ptr<Database> witness_;
  std::string witnessed_version_;
  std::optional<ExitCleanup> exit_cleanup_;
};

/// Whether an error lies in what one statement asks, such as an unknown function, and not in the file or the
/// machine.
bool is_fault_of_statement(const Error& error);

/// A table's name for SQL, such that no temporary table can hide it.
std::string main_table(std::string_view name);

/// Returns the size of text or bytes, which `value` then views.
[[gnu::always_inline]] inline std::size_t read_cell(sqlite3_value* cell, Value& value) {
  const auto size = [&] { return static_cast<std::size_t>(sqlite3_value_bytes(cell)); };
  switch (sqlite3_value_type(cell)) {
    case SQLITE_INTEGER: value.emplace<std::int64_t>(sqlite3_value_int64(cell)); return 0;
    case SQLITE_FLOAT: value.emplace<double>(sqlite3_value_double(cell)); return 0;
    case SQLITE_TEXT: {
      const unsigned char* text = sqlite3_value_text(cell);
      if (text == nullptr) throw std::bad_alloc();
      return value.emplace<std::string_view>(reinterpret_cast<const char*>(text), size()).size();
    }
    case SQLITE_BLOB: {
      // The size comes first, since a zeroblob that finds no memory turns null.
      const std::size_t count = size();
      const auto* bytes = static_cast<const char*>(sqlite3_value_blob(cell));
      if (bytes == nullptr && count > 0) throw std::bad_alloc();
      return value.emplace<Bytes>(as_octets(std::string_view(bytes, count))).size();
    }
    default: value.emplace<Null>(); return 0;
  }
}

/// One prepared statement. It must not outlive its database.
class Statement {
 public:
  /// Throws unless `sql` is exactly one statement.
  Statement(const Database& database, std::string_view sql);

  /// Moves to the next row, or returns false after the last.
  bool step();

  /// Takes null, an integer, a double, text or bytes. What it views must last until `run`.
  void bind(std::size_t parameter, const Value& value);
  /// For sqlite3_value_pointer. `type` must last.
  void bind_pointer(std::size_t parameter, void* pointer, const char* type);
  /// Runs a statement that returns nothing, and makes it ready to run again.
  void run();
  void reset();

  bool is_query() const { return sqlite3_stmt_readonly(handle_.get()) != 0 && column_count() > 0; }
  std::size_t column_count() const { return static_cast<std::size_t>(sqlite3_column_count(handle_.get())); }
  std::string column_name(std::size_t column) const;
  /// Empty for an expression.
  std::string declared_type(std::size_t column) const;

  /// Sets a value for each column, and returns the size of all text and bytes. Views are valid until the next
  /// step.
  std::size_t read_row(std::span<Value> row) const;

  // These read the current row of a catalog query by the name of a column, as TextRow does. An unknown name
  // throws. A null is an empty string, or 0.
  std::string text(std::string_view column) const { return text_at(index_of(column)); }
  std::int64_t integer(std::string_view column) const { return integer_at(index_of(column)); }
  bool flag(std::string_view column) const { return integer(column) != 0; }

  // These read by position, for a result that has one column or whose names do not matter.
  std::string text_at(std::size_t column) const;
  std::int64_t integer_at(std::size_t column) const {
    return sqlite3_column_int64(handle_.get(), static_cast<int>(column));
  }

 private:
  struct Finalize {
    void operator()(sqlite3_stmt* handle) const { sqlite3_finalize(handle); }
  };
  using Handle = std::unique_ptr<sqlite3_stmt, Finalize>;

  /// Removes the first statement from `sql`. Null if there were only comments.
  Handle prepare_first(std::string_view& sql) const;

  std::size_t index_of(std::string_view column) const;

  /// SQLite gives a null pointer both for no text and for no memory.
  std::string or_empty(const char* text) const;

  const Database& database_;
  Handle handle_;
  bool is_done_ = false;
};

}  // namespace sqlxml::sqlite
