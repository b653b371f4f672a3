#include "sources/sqlite/internal/database_file.hpp"

#include <cstddef>

#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/reading/catalog_reader.hpp"
#include "sources/sqlite/src/reading/row_readers.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {

bool is_database_file(const std::filesystem::path& path) { return Database::is_database(path); }

DatabaseFile::DatabaseFile(const std::filesystem::path& path) : database_(std::make_unique<Database>(path)) {}

DatabaseFile::~DatabaseFile() = default;

sqlite3* DatabaseFile::handle() const { return database_->handle(); }

bool DatabaseFile::is_in_transaction() const { return database_->is_in_transaction(); }

Catalog DatabaseFile::catalog(const std::string& catalog_name) const {
  return read_catalog(*database_, catalog_name);
}

std::optional<Table> DatabaseFile::describe_query(std::string_view sql) const {
  return query_table(*database_, sql);
}

void DatabaseFile::inspect(Table& table, const ReaderWrapper& wrap) const {
  const Statement described(*database_, select_sql(table));
  inspect_columns(
      table, [&](std::size_t column) { return described.declared_type(column); },
      [&] { return wrap(read_whole(*database_, table, {})); });
}

std::unique_ptr<RowReader> DatabaseFile::read_rows(const Table& table) const {
  // Inspection makes a column binary if any of its values is, so its other values must become bytes too.
  ReadPlan plan{};
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (table.columns[i].type.is<BinaryType>()) plan.byte_columns.push_back(i);
  }
  return read_whole(*database_, table, plan);
}

void DatabaseFile::execute(std::string_view sql) const { Statement(*database_, sql).run(); }

void DatabaseFile::execute_for_each(std::string_view sql, std::span<const std::vector<Value>> rows) const {
  Statement statement(*database_, sql);
  for (const std::vector<Value>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) statement.bind(i, row[i]);
    statement.run();
  }
}

}  // namespace sqlxml::sqlite
