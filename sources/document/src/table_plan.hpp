#pragma once

#include <deque>
#include <map>
#include <vector>

#include "sources/document/src/habits.hpp"
#include "sources/document/src/names.hpp"
#include "sources/document/src/table_choice.hpp"

namespace sqlxml::document {

struct PlannedColumn {
  Column column;
  Notation notation{};
  const ValueProfile* values = nullptr;  ///< Null if the import makes them up.
  bool is_always_there = false;
  bool is_direct = false;  ///< Whether it is an attribute or a child of the row's own element.
  std::size_t index = 0;   ///< In its table.
};

using PlannedColumns = std::vector<const PlannedColumn*>;

/// The columns that join a Nesting's rows to their parent.
struct PlannedJoin {
  PlannedColumns columns;
  PlannedColumns parent_columns;
};

struct TablePlan {
  Table table{};  ///< With all its columns and keys.
  PlannedColumns key{};
  const PlannedColumn* number = nullptr;
  const PlannedColumn* position = nullptr;
  std::vector<Notation> notations{};  ///< By column.
  bool has_unsure_key = false;
};

/// The columns and the keys of the chosen tables.
class TablePlans {
 public:
  /// The arguments must outlive this.
  TablePlans(const Outline& outline, const TableChoice& choice, const LayoutOptions& options,
             const DiagnosticHandler& on_warning);

  const TablePlan& of(const ChosenTable& table) const { return drafts_.at(&table).plan; }
  const PlannedJoin& join_of(const OutlineChild& nested_rows) const { return joins_.at(&nested_rows); }
  bool has_declared_foreign_keys() const { return has_declared_foreign_keys_; }

  // These return null if there is no such column.
  const PlannedColumn* column_of(const ValueProfile& values) const;
  /// The one that says whether the element is there.
  const PlannedColumn* flag_of(const OutlineElement& element) const;
  const PlannedColumn* wildcard_of(const OutlineElement& element) const;

 private:
  struct Draft {
    const ChosenTable* chosen = nullptr;
    const Table* existing = nullptr;
    TablePlan plan{};
    std::deque<PlannedColumn> made{};
    std::deque<PlannedColumn> data{};
    NamePool names{};
    bool is_parent = false;  ///< Whether made-up columns refer to it.
    bool is_child = false;
    bool needs_position = false;  ///< Set if the order of its key is not that of the documents.
  };

  class ColumnFinder;

  void find_nesting_keys();
  void choose_key(Draft& draft);
  void adopt_existing_key(Draft& draft);
  static const PlannedColumn* data_column(const Draft& draft, std::string_view name);
  static const PlannedColumn* identifier_of(const Draft& draft);
  PlannedColumn& make_column(Draft& draft, const std::string& name, const SqlType& type,
                             bool is_required) const;
  void add_links(Draft& draft);
  PlannedJoin make_join(Draft& draft, const Nesting& nesting);
  std::optional<PlannedJoin> existing_join(Draft& draft, const Nesting& nesting);
  void add_declared_keys();
  /// Empty unless they are all columns of the key's table.
  PlannedColumns columns_of(const OutlineKey& key) const;
  Draft& draft_of(const OutlineKey& key) { return drafts_.at(choice_.table_of(*key.table)); }
  static void finish(Draft& draft);

  const Outline& outline_;
  const TableChoice& choice_;
  const LayoutOptions& options_;
  const DiagnosticHandler& on_warning_;
  std::map<const ChosenTable*, Draft> drafts_;
  std::map<const ValueProfile*, std::pair<const ChosenTable*, const PlannedColumn*>> columns_;
  std::map<const OutlineElement*, const PlannedColumn*> flags_;
  std::map<const OutlineElement*, const PlannedColumn*> wildcards_;
  std::map<const OutlineChild*, PlannedJoin> joins_;
  bool has_declared_foreign_keys_ = false;
};

/// Whether each occurrence of `parent` has the child.
bool is_always_in(const OutlineElement& parent, const OutlineChild& child);

}  // namespace sqlxml::document
