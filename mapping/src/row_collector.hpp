#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "base/internal/sorted_records.hpp"
#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/join_key.hpp"
#include "mapping/internal/spool.hpp"

namespace sqlxml {

/// Where a row was found.
struct RowOrigin {
  const ShapeNode* node;
  std::uint64_t outer_serial;  ///< Differs for each element of an outer row. It is 0 if there is none.
  std::uint64_t number;        ///< Counts the table's elements from 1.

  Position position_of(std::size_t column) const;
};

/// Gathers the rows of a nested document into batches of one table each.
///
/// A database loads one table at a time, so the rows of tables that are mixed in the document wait in a
/// temporary file until `finish`.
///
/// A row that the shape may repeat, such as a customer inside each of its orders, is passed on once. Rows are
/// the same if their keys are. Without a key, a row is a repeat if another outer element had the same values.
class RowCollector {
 public:
  explicit RowCollector(const DocumentShape& shape);

  /// Copies the row. A null in a NOT NULL column is an error, unless a repeat of the row has the value.
  void add(const RowOrigin& origin, std::span<const Value> row);

  /// Passes on the batches that are full, or whose table has ended.
  void deliver(const BatchHandler& on_rows);
  void end_document(const BatchHandler& on_rows);
  void finish(const BatchHandler& on_rows);

 private:
  /// What tells one node's rows apart.
  struct Identity {
    const ShapeNode* node;
    JoinKey key;
    JoinKey whole_row;
  };

  struct HeldTable {
    Spool::Id rows = 0;
    std::optional<SortedRecords> by_identity{};  ///< Used instead of `rows`, if rows may repeat.
    std::vector<Identity> identities{};
  };

  void hold(const RowsPath& path, bool may_repeat);
  void add_repeatable(HeldTable& held, const RowOrigin& origin, std::span<const Value> row);
  void drop_repeats(const Table& table, HeldTable& held);

  Spool spool_;
  std::map<const Table*, HeldTable> held_;
  std::vector<const Table*> order_of_held_;
  std::deque<std::pair<const Table*, RowBatch>> batches_;  ///< The last may get more rows.
  std::string key_;
  std::string packed_;
};

}  // namespace sqlxml
