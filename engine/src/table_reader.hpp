#pragma once

#include <map>
#include <memory>

#include "mapping/internal/shape.hpp"
#include "sources/internal/row_choice.hpp"

namespace sqlxml {

/// For each table of a shape, the source's table from which it has some or all of the columns.
using WholeTables = std::map<const Table*, const Table*>;

/// Reads the chosen rows and columns of a table from any source. What the source cannot do itself is done
/// here: columns are dropped as the rows pass, and the staging database filters and sorts.
class TableReader {
 public:
  /// The arguments must outlive this.
  TableReader(Source& source, const WholeTables& whole_tables, const DiagnosticHandler& on_warning)
      : source_(source), whole_tables_(whole_tables), on_warning_(on_warning) {}

  Source& source() const { return source_; }
  const Table& whole(const Table& table) const { return *whole_tables_.at(&table); }

  std::unique_ptr<RowReader> open(const Table& table, const RowChoice& choice) const;

  /// Throws if the source rejects the user's SQL in a node of rows. `position` is that of the node.
  void try_users_sql(const Rows& rows, Position position) const;

 private:
  std::unique_ptr<RowReader> open_all_rows(const Table& table) const;

  Source& source_;
  const WholeTables& whole_tables_;
  const DiagnosticHandler& on_warning_;
};

inline RowChoice choice_of(const Rows& rows) { return {rows.where, rows.order, rows.default_order}; }

/// A database's error, at the place where the user wrote the SQL, and with any of `names` that it may have
/// meant.
Error error_in_users_sql(const Error& error, Position position, std::string_view sql,
                         std::span<const std::string> names);

}  // namespace sqlxml
