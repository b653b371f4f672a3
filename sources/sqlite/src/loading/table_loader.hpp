// Inserts batches into one SQLite table, and redeclares a column as text if SQLite would change its values.
#pragma once

#include <map>

#include "sources/internal/target.hpp"
#include "sources/sqlite/src/loading/row_insert.hpp"

namespace sqlxml::sqlite {

/// A table that this import created, and may therefore recreate with other declarations.
struct NewTable {
  Table table;
  std::map<std::string, std::string> declarations{};  ///< By column.

  std::string create_sql() const;
};

/// Recreates the table, with its rows, so that `column` stores its values as text.
void redeclare_as_text(const Database& database, NewTable& made, const std::string& column);

/// `made` is null for a table that existed before the import. All the references must outlive the loader.
std::unique_ptr<TableLoader> make_loader(const Database& database, const Table& table, InsertTarget target,
                                         NewTable* made, std::uint64_t rows_before,
                                         const DiagnosticHandler& on_warning);

}  // namespace sqlxml::sqlite
