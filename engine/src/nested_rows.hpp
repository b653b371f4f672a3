#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "engine/src/level.hpp"
#include "mapping/internal/row_writer.hpp"

// How the rows of several tables come together in a nested document.
//
//     source ── lines, in their order ──▶ Level: a temporary file, sorted by order_id
//                                             │ the rows of one key
//     source ── orders, in their order ──▶ RowWriter ──▶ document
//
// Each inner level is read first, with one statement, and filed by the columns of its join. The outermost
// rows then stream by, and each looks up its inner rows, which look up theirs. Where both come in the order
// of the key, as is usual, the look-ups read the file from start to end.
//
// So a source needs only one connection with one open result, and no more SQL than WHERE and ORDER BY. Trees,
// and joins from many rows to one, need nothing more. The price is a temporary file about as large as the
// inner tables, and that nothing is written until they have been read.
//
// Our own comparison of keys finds only those that are the same value. For text, the database is asked which
// other keys it takes as equal, with one more query. A row is then filed under each of those too.
namespace sqlxml {

class NestedRows {
 public:
  /// The arguments must outlive this.
  NestedRows(const DocumentShape& shape, const TableReader& reader, const ExportOptions& options);

  /// Whether an outermost node has the rows of its table as they are, and nothing inside them.
  bool is_whole_table(const ShapeNode& outermost) const;

  /// Reads all levels that an outermost node needs, unless that has been done. Throws if rows would be lost,
  /// because they are in a cycle.
  void load(const ShapeNode& outermost);

  /// The rows of an outermost node. It loads the node first.
  std::unique_ptr<RowReader> open(const ShapeNode& outermost);
  /// For the nodes inside those that are loaded. Any thread may call this.
  std::unique_ptr<InnerRows> make_inner_rows() const;

  /// Visits each row of `table` as often as the document has it.
  void for_each_row_of(const Table& table, const std::function<void(std::span<const Value>)>& visit);

 private:
  class Access;

  struct NodeState {
    Level* level;
    std::vector<const ShapeNode*> inner;
  };

  Level& level_for(Level::Definition definition);
  void check_for_cycles(const ShapeNode& orphans);

  using Follows = std::function<bool(const ShapeNode&)>;
  using InnerVisitor = std::function<void(const ShapeNode&, const InnerCursor&)>;
  /// Visits the rows inside one row of `node`, at any depth, along the inner nodes that it `follows`.
  void walk(InnerRows& inner_rows, const ShapeNode& node, std::span<const Value> row, const Follows& follows,
            const InnerVisitor& visit) const;

  const TableReader& reader_;
  const ExportOptions& options_;
  std::vector<RowsPath> paths_;
  std::map<const Table*, std::list<Level>> levels_;
  std::map<const ShapeNode*, NodeState> nodes_;
  std::set<const ShapeNode*> loaded_;
};

}  // namespace sqlxml
