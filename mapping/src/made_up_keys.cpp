#include "mapping/internal/made_up_keys.hpp"

#include <algorithm>
#include <list>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// One pair of columns in a join.
struct ColumnReference {
  TableColumn from;
  TableColumn to;

  bool operator==(const ColumnReference&) const = default;
};

std::vector<ColumnReference> references_in(std::span<const RowsPath> paths) {
  std::vector<ColumnReference> references;
  for (const RowsPath& path : paths) {
    const Join& join = path.rows().join;
    for (std::size_t i = 0; i < join.columns.size(); ++i) {
      const TableColumn inner{&path.table(), join.columns[i]};
      const TableColumn outer{&path.outer()->table(), join.outer_columns[i]};
      references.push_back(join.is_to_parent ? ColumnReference{outer, inner} : ColumnReference{inner, outer});
    }
  }
  return references;
}

/// The groups of columns that the references connect.
std::list<std::vector<TableColumn>> connected_columns(std::span<const ColumnReference> references) {
  std::list<std::vector<TableColumn>> groups;
  const auto group_of = [&](const TableColumn& column) {
    const auto found =
        std::ranges::find_if(groups, [&](const auto& group) { return has_item(group, column); });
    return found != groups.end() ? found : groups.insert(groups.end(), {column});
  };
  for (const ColumnReference& reference : references) {
    const auto kept = group_of(reference.to);
    const auto other = group_of(reference.from);
    if (kept == other) continue;
    kept->insert(kept->end(), other->begin(), other->end());
    groups.erase(other);
  }
  return groups;
}

/// Decides which columns and keys an import can be sure of.
class TableFitter {
 public:
  TableFitter(const DocumentShape& shape, const DiagnosticHandler& on_warning)
      : on_warning_(on_warning), paths_(rows_paths(shape)), references_(references_in(paths_)) {
    for (const MadeUpKey& key : made_up_keys(shape)) {
      numbered_.insert(key.numbered);
      made_up_.insert(key.columns.begin(), key.columns.end());
    }
    for (const RowsPath& path : paths_) note_missing_columns(path);
    repeated_ = repeated_tables(paths_);
  }

  void fit_columns(Table& table) const {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      Column& column = table.columns[i];
      if (made_up_.contains({&table, i}) && !column.type.underlying().is<IntegerType>())
        column.type = IntegerType{IntegerType::Keyword::bigint, 64};
      if (may_be_missing_.contains({&table, i})) column.nullability = Nullability::nullable;
    }
  }

  void fit_unique_keys(Table& table) const {
    const ColumnList shown_key = key_in_document(table, paths_);
    std::erase_if(table.unique_keys, [&](const UniqueKey& key) {
      const ColumnList columns = places_of(table, key.columns);
      // Rows that are numbered anew each time that they occur repeat all their other values.
      const bool may_repeat = shown_key.empty() && repeated_.contains(&table) &&
                              any_of(numbered_, table, all_columns(table)) &&
                              !any_of(numbered_, table, columns);
      return (may_repeat || any_of(may_be_missing_, table, columns)) && leave_out(table, "key", key.columns);
    });
  }

  void fit_foreign_keys(Table& table, std::span<const Table> tables) const {
    std::erase_if(table.foreign_keys, [&](const ForeignKey& key) {
      const auto parent = std::ranges::find(tables, key.parent, &Table::name);
      return (parent == tables.end() || !holds(table, key, *parent)) &&
             leave_out(table, "foreign key", key.columns);
    });
  }

 private:
  void note_missing_columns(const RowsPath& path) {
    const ColumnList present = columns_in(path.content());
    const std::set<std::size_t> in_document(present.begin(), present.end());
    for (std::size_t i = 0; i < path.table().columns.size(); ++i) {
      const TableColumn column{&path.table(), i};
      if (!in_document.contains(i) && !has_item(path.rows().join.columns, i) && !numbered_.contains(column))
        may_be_missing_.insert(column);
    }
  }

  static bool any_of(const std::set<TableColumn>& set, const Table& table, const ColumnList& columns) {
    return std::ranges::any_of(columns, [&](std::size_t i) { return set.contains({&table, i}); });
  }

  bool holds(const Table& table, const ForeignKey& key, const Table& parent) const {
    const ColumnList own = places_of(table, key.columns);
    const ColumnList others = places_of(parent, key.parent_columns);
    const auto is_referred_to = [&](const UniqueKey& unique) {
      return std::ranges::is_permutation(unique.columns, key.parent_columns);
    };
    if (own.size() != others.size() || std::ranges::none_of(parent.unique_keys, is_referred_to)) return false;
    // Made-up numbers agree only along the joins.
    if (!any_of(made_up_, table, own) && !any_of(made_up_, parent, others)) return true;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (!has_item(references_, ColumnReference{{&table, own[i]}, {&parent, others[i]}})) return false;
    }
    return true;
  }

  /// Warns, and returns true.
  bool leave_out(const Table& table, std::string_view kind, std::span<const std::string> columns) const {
    warn(on_warning_, {fmt::format("the {} ({}) is left out, since the document lacks some of its values",
                                   kind, fmt::join(columns, ", ")),
                       std::string(sqlstate::warning),
                       {.table = table_label(table)}});
    return true;
  }

  const DiagnosticHandler& on_warning_;
  std::vector<RowsPath> paths_;
  std::vector<ColumnReference> references_;
  std::set<TableColumn> numbered_;
  std::set<TableColumn> made_up_;
  std::set<TableColumn> may_be_missing_;
  std::set<const Table*> repeated_;
};

}  // namespace

std::vector<MadeUpKey> made_up_keys(const DocumentShape& shape) {
  const std::vector<RowsPath> paths = rows_paths(shape);
  std::set<TableColumn> in_document;
  for (const RowsPath& path : paths) {
    for (const std::size_t column : columns_in(path.node())) in_document.insert({&path.table(), column});
  }
  const std::vector<ColumnReference> references = references_in(paths);
  const auto refers_to_none = [&](const TableColumn& column) {
    return std::ranges::find(references, column, &ColumnReference::from) == references.end();
  };
  std::vector<MadeUpKey> keys;
  for (const std::vector<TableColumn>& group : connected_columns(references)) {
    if (std::ranges::any_of(group, [&](const TableColumn& column) { return in_document.contains(column); }))
      continue;
    const auto end_of_chain = std::ranges::find_if(group, refers_to_none);
    keys.push_back({end_of_chain == group.end() ? group.front() : *end_of_chain, group});
  }
  return keys;
}

void check_made_up_key(const MadeUpKey& key, const DocumentShape& shape) {
  const Table& table = *key.numbered.table;
  const Column& column = key.numbered.column();
  const auto refuse = [&](std::string_view reason) {
    throw Error(fmt::format("a join needs this column, but the template lacks it, and {}", reason),
                sqlstate::syntax_or_access_error, {.table = table_label(table), .column_name = column.name});
  };
  if (!column.type.underlying().is<IntegerType, DecimalType>()) refuse("only numbers can be made up");

  std::vector<ColumnList> keys;
  for (const UniqueKey& unique : table.unique_keys) keys.push_back(places_of(table, unique.columns));
  for (const RowsPath& path : rows_paths(shape)) {
    if (&path.table() == &table && !path.rows().key.empty()) keys.push_back(path.rows().key);
    for (const Join& join : joins_by_foreign_key(path.table(), table)) {
      const auto pair = std::ranges::find(join.outer_columns, key.numbered.index);
      if (pair == join.outer_columns.end()) continue;
      const TableColumn referring{&path.table(),
                                  join.columns[static_cast<std::size_t>(pair - join.outer_columns.begin())]};
      if (!has_item(key.columns, referring)) {
        refuse(fmt::format("new numbers would not match the column {} of {}",
                           quote_name(referring.column().name), quote_name(table_label(path.table()))));
      }
    }
  }
  const auto has_column = [&](const ColumnList& columns) { return has_item(columns, key.numbered.index); };
  if (!keys.empty() && std::ranges::none_of(keys, has_column)) refuse("only a key can be made up");
}

ColumnList key_in_document(const Table& table, std::span<const RowsPath> paths) {
  for (const UniqueKey& key : table.unique_keys) {
    const Rows keyed{.table = &table, .key = places_of(table, key.columns)};
    const auto shows_key = [&](const RowsPath& path) {
      return &path.table() != &table || identifies_row(keyed, columns_in(path.content()));
    };
    if (std::ranges::all_of(paths, shows_key)) return keyed.key;
  }
  return {};
}

void fit_tables_to_document(const DocumentShape& shape, std::span<Table> tables,
                            const DiagnosticHandler& on_warning) {
  const TableFitter fitter(shape, on_warning);
  for (Table& table : tables) {
    fitter.fit_columns(table);
    fitter.fit_unique_keys(table);
  }
  for (Table& table : tables) fitter.fit_foreign_keys(table, tables);
}

}  // namespace sqlxml
