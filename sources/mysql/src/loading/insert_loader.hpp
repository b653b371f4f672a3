#pragma once

#include <functional>
#include <memory>
#include <string>

#include "sources/internal/target.hpp"
#include "sources/mysql/src/loading/stored_tables.hpp"

namespace sqlxml::mysql {

/// Where a table's rows go.
struct RowDestination {
  Connection& connection;
  StoredTable table;
  /// Whether this is a work table, whose rows may be committed at any time.
  bool is_work_table = false;
  /// Gives a column the next wider type and returns true, or returns false if there is none. It may be unset.
  std::function<bool(const std::string& column)> widen{};
};

/// `table` has the names and the types of the values, and must outlive the result.
std::unique_ptr<TableLoader> make_loader(RowDestination destination, const Table& table,
                                         std::uint64_t rows_before, const DiagnosticHandler& on_warning);

/// A message of the server, with the table's own name in place of the work table's. It also drops the row
/// number, which counts within one statement.
std::string message_about(std::string message, const QualifiedName& work_name, const QualifiedName& name);

}  // namespace sqlxml::mysql
