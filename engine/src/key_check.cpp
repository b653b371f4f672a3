#include "engine/src/key_check.hpp"

#include <algorithm>
#include <list>
#include <map>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "engine/src/key_hash.hpp"
#include "engine/src/key_risks.hpp"
#include "engine/src/sorted_hashes.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/internal/key_rules.hpp"
#include "sources/internal/key_lists.hpp"

namespace sqlxml {
namespace {

class KeyCheck {
 public:
  KeyCheck(std::span<Table> tables, const ExportedRows& rows, const MappingOptions& options)
      : tables_(tables), rows_(rows), options_(options), by_name_(tables) {}

  void run() {
    for (const Table& table : tables_) {
      for (const UniqueKey& key : table.unique_keys) plan(table, key);
      for (const ForeignKey& key : table.foreign_keys) plan(table, key);
    }
    for (auto& entry : lists_)
      with_position({.table = table_label(*entry.first)}, [&] { fill(*entry.first, entry.second); });
    for (Table& table : tables_) {
      drop_broken(table, table.unique_keys);
      drop_broken(table, table.foreign_keys);
    }
  }

 private:
  /// The lists of hashes that are wanted of one table. Keys over the same columns share one.
  using Lists = std::map<std::pair<std::vector<std::string>, EqualFor>, SortedHashes>;

  struct Reference {
    const SortedHashes& child;
    const SortedHashes& parent;
  };

  /// A key that no XSD can have needs no check: the XSD's writer leaves it out, and says why.
  bool is_expressible(const Table& table, std::span<const std::string> columns) const {
    return !key_obstacle(table, columns, options_);
  }

  const SortedHashes& list(const Table& table, const std::vector<std::string>& columns, EqualFor equality) {
    return lists_[&table].try_emplace({columns, equality}, file_).first->second;
  }

  void plan(const Table& table, const UniqueKey& key) {
    if (!is_expressible(table, key.columns) || rows_.repeated.contains(&table)) return;
    bool is_at_risk = false;
    EqualFor equality = EqualFor::every_validator;
    for (const std::string& name : key.columns) {
      const Column& column = *find_column(table, name);
      is_at_risk = is_at_risk || !rows_.is_vouched_for(table, column) || may_merge_values(column, options_);
      if (validators_disagree_on(column.type)) equality = EqualFor::any_validator;
    }
    if (is_at_risk) unique_[&key] = &list(table, key.columns, equality);
  }

  void plan(const Table& table, const ForeignKey& key) {
    const Table* parent = by_name_.find(key.parent);
    if (parent == nullptr || key.columns.size() != key.parent_columns.size() ||
        !is_expressible(table, key.columns) || !is_expressible(*parent, key.parent_columns))
      return;
    bool is_at_risk = false;
    for (std::size_t i = 0; i < key.columns.size(); ++i) {
      const Column& own = *find_column(table, key.columns[i]);
      const Column& other = *find_column(*parent, key.parent_columns[i]);
      if (!can_refer(own.type, other.type)) return;
      is_at_risk = is_at_risk || !rows_.is_vouched_for(table, own) || !rows_.is_vouched_for(*parent, other) ||
                   may_lose_match(own, other, options_);
    }
    if (!is_at_risk) return;
    foreign_.emplace(&key, Reference{list(table, key.columns, EqualFor::every_validator),
                                     list(*parent, key.parent_columns, EqualFor::every_validator)});
  }

  void fill(const Table& table, Lists& lists) const {
    std::list<KeyHasher> hashers;
    for (const auto& [key, hashes] : lists) hashers.emplace_back(table, key.first, key.second, options_);
    rows_.scan(table, [&](std::span<const Value> row) {
      auto hasher = hashers.begin();
      for (auto& entry : lists) {
        if (const std::optional<KeyHash> hash = (hasher++)->hash(row)) entry.second.add(*hash);
      }
    });
    for (auto& entry : lists) entry.second.finish();
  }

  std::optional<Diagnostic> fault_of(const Table& table, const UniqueKey& key) const {
    const auto found = unique_.find(&key);
    const std::uint64_t repeats = found == unique_.end() ? 0 : found->second->count_repeats();
    if (repeats == 0) return std::nullopt;
    return key_warning(
        table, key.is_primary ? "primary key" : "unique key", key.columns,
        fmt::format("{} row(s) repeat an earlier one's value, as validators compare them", repeats));
  }

  std::optional<Diagnostic> fault_of(const Table& table, const ForeignKey& key) const {
    const auto found = foreign_.find(&key);
    if (found == foreign_.end()) return std::nullopt;
    const std::uint64_t orphans = found->second.child.count_missing_from(found->second.parent);
    return orphans == 0 ? std::nullopt : std::optional(orphan_warning(table, key, orphans));
  }

  template <class Key>
  void drop_broken(Table& table, std::vector<Key>& keys) const {
    std::vector<Key> kept;
    for (const Key& key : keys) {
      if (std::optional<Diagnostic> fault = fault_of(table, key)) {
        table.warnings.push_back(std::move(*fault));
      } else {
        kept.push_back(key);
      }
    }
    keys = std::move(kept);
  }

  std::span<Table> tables_;
  const ExportedRows& rows_;
  const MappingOptions& options_;
  KeyCollector by_name_;
  HashFile file_;
  std::map<const Table*, Lists> lists_;
  std::map<const UniqueKey*, const SortedHashes*> unique_;
  std::map<const ForeignKey*, Reference> foreign_;
};

}  // namespace

void drop_broken_keys(std::span<Table> tables, const ExportedRows& rows, const MappingOptions& options) {
  KeyCheck(tables, rows, options).run();
}

}  // namespace sqlxml
