// What other components may do with an SQLite file, apart from exporting it or importing into it.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/sources/source.hpp"

struct sqlite3;

namespace sqlxml::sqlite {

class Database;

/// Whether a file is an SQLite database. This asks SQLite rather than reading the header, because closing a
/// file that was opened in any other way would drop the locks that the program's connections hold on it.
bool is_database_file(const std::filesystem::path& path);

/// A read-only connection to a database file, inside one transaction. It is for a caller such as the gateway,
/// which runs queries that it does not trust and so must put limits on the connection itself.
class DatabaseFile {
 public:
  using ReaderWrapper = std::function<std::unique_ptr<RowReader>(std::unique_ptr<RowReader>)>;

  explicit DatabaseFile(const std::filesystem::path& path);
  ~DatabaseFile();

  /// For setting limits, an authorizer and a progress handler.
  sqlite3* handle() const;

  /// SQLite ends the transaction by itself after some errors, such as running out of memory.
  bool is_in_transaction() const;

  Catalog catalog(const std::string& catalog_name) const;

  /// Returns nothing if the statement is not a query, or if it changes something.
  std::optional<Table> describe_query(std::string_view sql) const;

  /// Widens the table's types until they hold its values, as an export does. Each pass reads through the
  /// reader that `wrap` returns, so that the caller can look at the values too.
  void inspect(Table& table, const ReaderWrapper& wrap) const;

  /// Reads a table that has been inspected.
  std::unique_ptr<RowReader> read_rows(const Table& table) const;

  /// Runs a statement that returns no rows. It can write only to temporary tables.
  void execute(std::string_view sql) const;

  /// Runs such a statement once for each of `rows`, with the row's values as its parameters.
  void execute_for_each(std::string_view sql, std::span<const std::vector<Value>> rows) const;

 private:
  std::unique_ptr<Database> database_;
};

}  // namespace sqlxml::sqlite
