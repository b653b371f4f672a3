#include "mapping/src/row_linker.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/made_up_keys.hpp"
#include "mapping/internal/packed_row.hpp"
#include "mapping/internal/recast.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// This many take 20 MiB. Past them, a repeated row gets a new number each time that it occurs.
constexpr std::size_t max_known_numbers = 250'000;

std::uint64_t as_number(const Value& value) { return std::get<std::uint64_t>(value); }

/// Whether the rows are parents with only parents inside, such as a track's album with its artist. All that
/// the document says of such a row is in its own columns.
bool is_lookup(const ShapeNode& node) {
  return node.rows().join.is_to_parent && !node.rows().is_recursive &&
         std::ranges::all_of(inner_rows_of(node), [](const ShapeNode* inner) { return is_lookup(*inner); });
}

}  // namespace

RowLinker::RowLinker(const DocumentShape& shape, const ShapedReadOptions& options, RowCollector& collector)
    : collector_(collector) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  for (const RowsPath& path : paths) {
    if (is_lookup(path.node())) lookups_.insert(&path.node());
    if (const std::optional<ColumnValue>& column = path.rows().number)
      count_in(path.table(), column->index, options);
  }
  const std::set<const Table*> repeated = merged_tables(paths);
  for (const MadeUpKey& key : made_up_keys(shape)) {
    check_made_up_key(key, shape);
    const Table& table = *key.numbered.table;
    const Column& column = key.numbered.column();
    const Position position{.table = table_label(table), .column_name = column.name};
    if (repeated.contains(&table)) tables_[&table].shown_key = key_in_document(table, paths);
    count_in(table, key.numbered.index, options);
    warn(options.on_warning,
         {"a join needs this column, but the document lacks it, so the rows get new numbers",
          std::string(sqlstate::warning), position});
  }
}

void RowLinker::count_in(const Table& table, std::size_t column, const ShapedReadOptions& options) {
  std::vector<Counter>& counters = tables_[&table].counters;
  if (std::ranges::find(counters, column, &Counter::column) != counters.end()) return;
  counters.push_back({column, options.last_number ? options.last_number(table, table.columns[column]) : 0});
}

Position RowLinker::position() const {
  return depth_ == 0 ? Position()
                     : Position{.table = table_label(*table()), .row = open_[depth_ - 1].origin.number};
}

void RowLinker::open_row(const ShapeNode& node) {
  if (depth_ == open_.size()) open_.emplace_back();
  OpenRow& row = open_[depth_];
  TableState& state = tables_[&node.table()];
  row.origin = {&node, depth_ == 0 ? 0 : open_[depth_ - 1].serial, ++state.row_count};
  row.serial = ++serial_;
  row.may_share_number = lookups_.contains(&node) || !state.shown_key.empty();
  row.values.assign(node.table().columns.size(), Value());
  row.is_read.assign(row.values.size(), 0);
  ++depth_;
  innermost_ = &row;
  if (!row.may_share_number) number(row);
}

void RowLinker::set(std::size_t column, const Value& value) {
  if (is_null(value)) return;
  OpenRow& row = *innermost_;
  if (row.is_read[column] != 0) {
    JoinKey key(*table(), {column});
    const std::string earlier(key.with_nulls(row.values));
    if (earlier != key.of_values({&value, 1}))
      throw Error("the row has this column twice, with different values", sqlstate::invalid_xml_document);
  }
  row.values[column] = value;
  row.is_read[column] = 1;
  row.uses_memory = true;
}

void RowLinker::set_computed(std::size_t column, const Value& value, const SqlType& type) {
  set(column, converted(value, {{}, type}, table()->columns[column]));
}

/// What the rows that share a number have in common: a key that the document shows, or else all values of a
/// lookup.
std::optional<WideHash> RowLinker::identity_of(const OpenRow& row) const {
  if (!row.may_share_number) return std::nullopt;
  const Table& table = row.origin.node->table();
  if (const ColumnList& shown_key = tables_.at(&table).shown_key; !shown_key.empty()) {
    JoinKey key(table, shown_key);
    if (const auto values = key.of_row(row.values)) return wide_hash(*values);
  }
  if (!lookups_.contains(row.origin.node)) return std::nullopt;
  return wide_hash(JoinKey(table, all_columns(table)).with_nulls(row.values));
}

void RowLinker::number(OpenRow& row) {
  const Table& table = row.origin.node->table();
  std::vector<Counter>& counters = tables_[&table].counters;
  if (counters.empty()) return;
  const std::optional<WideHash> hash = identity_of(row);
  for (Counter& counter : counters) {
    const Column& column = table.columns[counter.column];
    const auto known = hash ? known_numbers_.find({*hash, &column}) : known_numbers_.end();
    const bool is_new = known == known_numbers_.end();
    if (is_new && __builtin_add_overflow(counter.last, 1, &counter.last))
      throw Error("there is no number left for the row", sqlstate::numeric_out_of_range);
    const std::int64_t number = is_new ? counter.last : known->second;
    if (hash && known_numbers_.size() < max_known_numbers)
      known_numbers_.try_emplace({*hash, &column}, number);
    static const Column counted{{}, IntegerType{.bits = 64}};
    row.values[counter.column] = converted(number, counted, column);
    row.uses_memory = true;
  }
}

/// The result's text is in `memory_`.
Value RowLinker::converted(const Value& value, const Column& from, const Column& to) {
  const std::optional<Value> result = recast(value, from.type, to.type, memory_, scratch_);
  if (!result)
    throw misfit_error(value, to.type,
                       fmt::format(", the type of the joined column {}", quote_name(to.name)));
  return *result;
}

void RowLinker::close_row() {
  OpenRow& row = open_[depth_ - 1];
  OpenRow* outer = depth_ > 1 ? &open_[depth_ - 2] : nullptr;
  if (row.may_share_number) number(row);
  const Rows& rows = row.origin.node->rows();
  links_.clear();
  for (std::size_t i = 0; outer != nullptr && i < rows.join.columns.size(); ++i) {
    const Link link{rows.join.columns[i], rows.join.outer_columns[i]};
    if (is_null(row.values[link.column])) {
      links_.push_back(link);
    } else if (is_null(outer->values[link.outer_column])) {
      outer->values[link.outer_column] = converted(row.values[link.column], rows.table->columns[link.column],
                                                   outer->origin.node->table().columns[link.outer_column]);
      outer->uses_memory = true;
    }
  }
  settle(row.origin, row.values, outer);
  if (row.waiting) settle_waiting_rows(row, outer);
  --depth_;
  innermost_ = outer;
  if (memory_.is_full()) clear_memory();
}

void RowLinker::settle(const RowOrigin& origin, std::span<Value> values, OpenRow* outer) {
  std::erase_if(links_, [&](const Link& link) {
    const Value& value = outer->values[link.outer_column];
    if (is_null(value)) return false;
    values[link.column] = converted(value, outer->origin.node->table().columns[link.outer_column],
                                    origin.node->table().columns[link.column]);
    return true;
  });
  if (links_.empty()) return collector_.add(origin, values);

  if (!has_item(waiting_nodes_, origin.node)) waiting_nodes_.push_back(origin.node);
  const auto node =
      static_cast<std::uint64_t>(std::ranges::find(waiting_nodes_, origin.node) - waiting_nodes_.begin());
  std::vector<Value> header{node, origin.outer_serial, origin.number};
  for (const Link& link : links_)
    header.insert(header.end(), {std::uint64_t{link.column}, std::uint64_t{link.outer_column}});
  if (!outer->waiting) outer->waiting = waiting_.add_table();
  waiting_.append(*outer->waiting, header);
  waiting_.append(*outer->waiting, values);
}

/// A value that `row` lacks may be one that it takes from its own outer row.
void RowLinker::settle_waiting_rows(OpenRow& row, OpenRow* outer) {
  const Rows& rows = row.origin.node->rows();
  std::vector<Value> header;
  std::vector<Value> values;
  Spool::Cursor cursor(waiting_, *row.waiting);
  row.uses_memory = true;
  while (cursor.read(header, memory_) && cursor.read(values, memory_)) {
    const RowOrigin origin{waiting_nodes_[as_number(header[0])], as_number(header[1]), as_number(header[2])};
    links_.clear();
    for (std::size_t i = 3; i < header.size(); i += 2) {
      const Link link{as_number(header[i]), as_number(header[i + 1])};
      const auto inherited = std::ranges::find(rows.join.columns, link.outer_column);
      if (!is_null(row.values[link.outer_column])) {
        values[link.column] = converted(row.values[link.outer_column], rows.table->columns[link.outer_column],
                                        origin.node->table().columns[link.column]);
      } else if (inherited != rows.join.columns.end()) {
        const auto pair = static_cast<std::size_t>(inherited - rows.join.columns.begin());
        links_.push_back({link.column, rows.join.outer_columns[pair]});
      } else {
        throw Error(
            "neither this row nor the one round it has a value for their join; one of them needs the column "
            "in its element",
            sqlstate::null_not_allowed, origin.position_of(link.column));
      }
    }
    settle(origin, values, outer);
    if (memory_.is_full()) clear_memory();
  }
  waiting_.remove_table(*std::exchange(row.waiting, std::nullopt));
}

void RowLinker::clear_memory() {
  for (std::size_t i = 0; i < depth_; ++i) {
    OpenRow& row = open_[i];
    if (!std::exchange(row.uses_memory, false)) continue;
    std::string packed;
    pack_row(packed, row.values);
    row.packed = std::move(packed);
    row.members.clear();
    unpack_row(row.packed.data(), row.values, row.members, PackedText::viewed);
  }
  memory_.clear();
}

}  // namespace sqlxml
