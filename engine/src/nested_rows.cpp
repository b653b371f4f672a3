#include "engine/src/nested_rows.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/clr_values.hpp"
#include "mapping/internal/join_key.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

class LevelCursor final : public InnerCursor {
 public:
  /// In a recursion, `open_keys` has the keys whose rows are being written. Otherwise it is null.
  LevelCursor(const Level::Definition& definition, SortedRecords::Reader& reader,
              std::set<std::string>* open_keys)
      : definition_(definition),
        outer_key_(*definition.outer_table, definition.join.outer_columns),
        rows_(reader),
        open_keys_(open_keys) {}

  bool finds_rows(std::span<const Value> outer_row) override {
    const std::optional<std::string_view> key = outer_key_.of_row(outer_row);
    if (key) rows_.start(*key);
    return key && rows_.next();
  }

  void start(std::span<const Value> outer_row) override {
    const std::optional<std::string_view> key = outer_key_.of_row(outer_row);
    has_key_ = key.has_value();
    count_ = 0;
    if (!key) return;
    rows_.start(*key);
    if (open_keys_ == nullptr || open_keys_->emplace(*key).second) return;
    throw Error(
        fmt::format("the row with {} would be inside itself, since its keys form a cycle",
                    describe_key(*definition_.outer_table, definition_.join.outer_columns, outer_row)),
        sqlstate::integrity_violation);
  }

  bool next() override {
    if (!has_key_) return false;
    if (!rows_.next()) {
      if (open_keys_ != nullptr) open_keys_->erase(rows_.key());
      return false;
    }
    row_ = rows_.row();
    // The XSD allows only one parent.
    if (++count_ == 1 || !definition_.join.is_to_parent) return true;
    throw Error(fmt::format("the row refers to several rows of {}, which have {}",
                            quote_name(table_label(*definition_.table)),
                            describe_key(*definition_.table, definition_.join.columns, row_)),
                sqlstate::integrity_violation);
  }

  std::span<const Value> row() const override { return row_; }
  std::uint64_t row_number() const override { return rows_.number(); }

 private:
  const Level::Definition& definition_;
  JoinKey outer_key_;
  KeyedRows::Cursor rows_;
  std::set<std::string>* open_keys_;
  std::span<const Value> row_;
  bool has_key_ = false;
  std::uint64_t count_ = 0;
};

}  // namespace

class NestedRows::Access final : public InnerRows {
 public:
  explicit Access(const NestedRows& nested) : nested_(nested) {}

  std::unique_ptr<InnerCursor> make_cursor(const ShapeNode& inner) override {
    const Level& level = *nested_.nodes_.at(&inner).level;
    SortedRecords::Reader& reader = readers_.try_emplace(&level, level.rows().reader()).first->second;
    return std::make_unique<LevelCursor>(level.definition(), reader,
                                         inner.rows().is_recursive ? &open_keys_[&inner] : nullptr);
  }

 private:
  const NestedRows& nested_;
  std::map<const Level*, SortedRecords::Reader> readers_;
  std::map<const ShapeNode*, std::set<std::string>> open_keys_;
};

NestedRows::NestedRows(const DocumentShape& shape, const TableReader& reader, const ExportOptions& options)
    : reader_(reader), options_(options), paths_(rows_paths(shape)) {
  // The condition that all nodes of a table have, and the first node that nests a table.
  std::map<const Table*, std::string> common_where;
  std::map<const Table*, const RowsPath*> nestings;
  for (const RowsPath& path : paths_) {
    std::string& where = common_where.try_emplace(&path.table(), path.rows().where).first->second;
    if (where != path.rows().where) where.clear();
    if (path.outer() != nullptr) nestings.try_emplace(&path.table(), &path);
  }
  for (const RowsPath& path : paths_) {
    const RowsPath& joined = path.rows().is_orphans ? *nestings.at(&path.table()) : path;
    const Table* outer = joined.outer() == nullptr ? nullptr : &joined.outer()->table();
    Level& level =
        level_for({&path.table(), choice_of(path.rows()), outer, joined.rows().join, common_where[outer]});
    nodes_.emplace(&path.node(), NodeState{&level, inner_rows_of(path.content())});
  }
  for (const RowsPath& path : paths_) {
    if (!path.rows().is_orphans) continue;
    nodes_.at(&path.node()).level->expect_orphans(*nodes_.at(nestings.at(&path.table())->outer()).level);
  }
}

Level& NestedRows::level_for(Level::Definition definition) {
  std::list<Level>& levels = levels_[definition.table];
  const auto known = std::ranges::find(levels, definition, &Level::definition);
  return known != levels.end() ? *known : levels.emplace_back(std::move(definition));
}

bool NestedRows::is_whole_table(const ShapeNode& outermost) const {
  const Rows& rows = outermost.rows();
  return nodes_.at(&outermost).inner.empty() && !rows.is_orphans && choice_of(rows).is_whole_table();
}

void NestedRows::load(const ShapeNode& outermost) {
  if (!loaded_.insert(&outermost).second) return;
  const NodeState& node = nodes_.at(&outermost);
  std::vector<const ShapeNode*> below = inner_rows_of(outermost);
  for (std::size_t i = 0; i < below.size(); ++i) {
    nodes_.at(below[i]).level->load(reader_, options_);
    std::ranges::copy(inner_rows_of(*below[i]), std::back_inserter(below));
  }
  if (outermost.rows().is_orphans) {
    node.level->orphans(reader_, options_);
    check_for_cycles(outermost);
  } else if (node.level->is_parent_of_orphans()) {
    node.level->load(reader_, options_);
  }
}

/// In a tree, the rows that no root leads to are in a cycle, or below one.
void NestedRows::check_for_cycles(const ShapeNode& orphans) {
  const NodeState& node = nodes_.at(&orphans);
  Level& level = *node.level;
  const auto is_of_tree = [&](const ShapeNode& inner) {
    return inner.rows().is_recursive && nodes_.at(&inner).level == &level;
  };
  if (std::ranges::none_of(node.inner, [&](const ShapeNode* inner) { return is_of_tree(*inner); })) return;

  const Table& table = orphans.table();
  std::vector<bool> is_reached(level.row_count() + 1);
  Access inner_rows(*this);
  SortedRecords::Reader roots = level.orphans(reader_, options_).reader();
  for (KeyedRows::Cursor root(roots); root.next();) {
    is_reached[root.number()] = true;
    walk(inner_rows, orphans, root.row(), is_of_tree,
         [&](const ShapeNode&, const InnerCursor& row) { is_reached[row.row_number()] = true; });
  }
  const auto first_lost = std::find(is_reached.begin() + 1, is_reached.end(), false);
  if (first_lost == is_reached.end()) return;
  SortedRecords::Reader rows = level.rows().reader();
  for (KeyedRows::Cursor row(rows); row.next();) {
    if (std::cmp_not_equal(row.number(), first_lost - is_reached.begin())) continue;
    const Join& join = level.definition().join;
    throw Error(
        fmt::format(
            "the row with {} has no place in a tree, since its key {} leads into a cycle; --where can leave "
            "out a row of the cycle",
            describe_key(table, join.outer_columns, row.row()), describe_key(table, join.columns, row.row())),
        sqlstate::integrity_violation, {.table = table_label(table), .row = row.number()});
  }
}

std::unique_ptr<RowReader> NestedRows::open(const ShapeNode& outermost) {
  load(outermost);
  Level& level = *nodes_.at(&outermost).level;
  if (outermost.rows().is_orphans) return level.orphans(reader_, options_).read_all();
  if (level.is_parent_of_orphans()) return level.rows().read_all();
  return reader_.open(outermost.table(), level.definition().choice);
}

std::unique_ptr<InnerRows> NestedRows::make_inner_rows() const { return std::make_unique<Access>(*this); }

void NestedRows::walk(InnerRows& inner_rows, const ShapeNode& node, std::span<const Value> row,
                      const Follows& follows, const InnerVisitor& visit) const {
  struct OpenRow {
    std::span<const ShapeNode* const> inner;  ///< The nodes that are still to be walked.
    std::span<const Value> values;
    std::unique_ptr<InnerCursor> cursor{};  ///< Of the first of them.
  };
  std::vector<OpenRow> open;
  open.push_back({nodes_.at(&node).inner, row});
  while (!open.empty()) {
    OpenRow& top = open.back();
    if (top.inner.empty()) {
      open.pop_back();
      continue;
    }
    const ShapeNode& inner = *top.inner.front();
    if (!top.cursor && follows(inner)) {
      top.cursor = inner_rows.make_cursor(inner);
      top.cursor->start(top.values);
    }
    if (!top.cursor || !top.cursor->next()) {
      top = {top.inner.subspan(1), top.values};
      continue;
    }
    if (open.size() > max_row_depth)
      throw too_deep({.table = table_label(inner.table()), .row = top.cursor->row_number()});
    visit(inner, *top.cursor);
    open.push_back({nodes_.at(&inner).inner, top.cursor->row()});
  }
}

void NestedRows::for_each_row_of(const Table& table,
                                 const std::function<void(std::span<const Value>)>& visit) {
  // The nodes that may lead to the table's rows.
  std::set<const ShapeNode*> leading;
  for (const RowsPath& path : paths_) {
    if (&path.table() == &table) leading.insert(path.nodes.begin(), path.nodes.end());
  }
  const auto follows = [&](const ShapeNode& inner) {
    return inner.rows().is_recursive || leading.contains(&inner) || !inner_rows_of(inner).empty();
  };
  Access inner_rows(*this);
  const auto visit_inner = [&](const ShapeNode& inner, const InnerCursor& cursor) {
    if (&inner.table() == &table) visit(cursor.row());
  };
  for (const RowsPath& path : paths_) {
    if (path.outer() != nullptr || !leading.contains(&path.node())) continue;
    const std::unique_ptr<RowReader> rows =
        decode_clr_columns(open(path.node()), path.table(), 0, InvalidValues::null);
    for_each_row(*rows, path.table().columns.size(), [&](std::span<const Value> row) {
      if (&path.table() == &table) visit(row);
      walk(inner_rows, path.node(), row, follows, visit_inner);
    });
  }
}

}  // namespace sqlxml
