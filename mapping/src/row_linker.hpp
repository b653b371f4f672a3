#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "base/internal/wide_hash.hpp"
#include "mapping/internal/shaped_reader.hpp"
#include "mapping/internal/spool.hpp"
#include "mapping/src/row_collector.hpp"

namespace sqlxml {

/// Keeps the rows whose elements are open, and fills in the columns of joins that a document leaves out.
///
/// A null on one side of a join takes the value of the other side. If both are null when the inner row ends,
/// the outer value may be still to come, so the inner row waits in a temporary file until the outer one ends.
class RowLinker {
 public:
  /// The arguments must outlive this.
  RowLinker(const DocumentShape& shape, const ShapedReadOptions& options, RowCollector& collector);

  /// Where the values for `set` must keep their text. It is cleared now and then, at the end of a row.
  RowBatch& memory() { return memory_; }

  void open_row(const ShapeNode& node);
  /// Sets a column of the innermost open row. Throws if the document has given it another value.
  void set(std::size_t column, const Value& value);
  /// The same for a value of `type` that is not in the document. It is converted to the column's type.
  void set_computed(std::size_t column, const Value& value, const SqlType& type);
  void close_row();

  /// The table of the innermost open row, or null.
  const Table* table() const { return innermost_ == nullptr ? nullptr : &innermost_->origin.node->table(); }
  /// That row's table and number, or nothing.
  Position position() const;

 private:
  /// A column that is to get the value of a column of the outer row.
  struct Link {
    std::size_t column;
    std::size_t outer_column;
  };

  struct OpenRow {
    RowOrigin origin{};
    std::uint64_t serial = 0;
    bool may_share_number = false;  ///< If so, it is numbered at its end, when its values are known.
    std::vector<Value> values;
    std::vector<std::uint8_t> is_read;  ///< For each column, whether its value is from the document.
    std::optional<Spool::Id> waiting;   ///< Inner rows that lack a value of this one.

    // Values move here when `memory_` is cleared.
    bool uses_memory = false;
    std::string packed;
    RowBatch members{0};
  };

  struct Counter {
    std::size_t column;
    std::int64_t last;
  };

  struct TableState {
    std::uint64_t row_count = 0;
    std::vector<Counter> counters;  ///< One for each numbered column.
    ColumnList shown_key;  ///< Set if numbered rows may repeat, and the document has another key of theirs.
  };

  /// Has the table's rows numbered in this column.
  void count_in(const Table& table, std::size_t column, const ShapedReadOptions& options);
  std::optional<WideHash> identity_of(const OpenRow& row) const;
  void number(OpenRow& row);
  Value converted(const Value& value, const Column& from, const Column& to);
  /// Passes the row on if `outer` has the values for all `links_`, and otherwise lets it wait there.
  void settle(const RowOrigin& origin, std::span<Value> values, OpenRow* outer);
  void settle_waiting_rows(OpenRow& row, OpenRow* outer);
  void clear_memory();

  RowCollector& collector_;
  RowBatch memory_{0};
  std::deque<OpenRow> open_;  ///< Those from `depth_` on are kept for their memory.
  std::size_t depth_ = 0;
  OpenRow* innermost_ = nullptr;
  std::uint64_t serial_ = 0;
  std::map<const Table*, TableState> tables_;
  /// The number that each row has got that may share it, by its identity.
  std::map<std::pair<WideHash, const Column*>, std::int64_t> known_numbers_;
  std::set<const ShapeNode*> lookups_;
  Spool waiting_;
  std::vector<const ShapeNode*> waiting_nodes_;  ///< A waiting row names its node by a place in this.
  std::vector<Link> links_;
  std::string scratch_;
};

}  // namespace sqlxml
