// The keys of both tables are sorted by a rough form that all equal keys share. Only those with the same
// rough form are then compared.
#include "sources/script/src/reading/equal_keys.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sorted_records.hpp"
#include "mapping/internal/join_key.hpp"
#include "mapping/internal/packed_row.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/script/src/reading/unreadable.hpp"
#include "sources/script/src/reading/values/collation.hpp"
#include "sources/script/src/reading/values/comparison.hpp"
#include "sources/script/src/reading/values/storage.hpp"

namespace sqlxml::script {
namespace {

class KeyComparison {
 public:
  KeyComparison(Model& model, const JoinSide& left, const JoinSide& right)
      : model_(model), sides_{side_of(left), side_of(right)} {}

  void run(const KeyReaderMaker& open_reader, const KeyPairHandler& on_pair) {
    for (std::size_t side = 0; side < sides_.size(); ++side) add_keys(side, *open_reader(sides_[side].table));
    keys_.finish();
    SortedRecords::Reader keys(keys_);
    for (auto record = keys.at(0); record;) {
      const std::string rough(record->key);
      for (; record && record->key == rough; record = keys.at(record->next)) remember(keys.data_of(*record));
      compare_remembered(on_pair);
    }
  }

 private:
  struct Side {
    Table table;  ///< With only the key's columns.
    std::vector<const DeclaredType*> types;
    JoinKey exact;
    std::map<std::string, std::vector<Value>, std::less<>> remembered{};  ///< By the exact key.
  };

  Side side_of(const JoinSide& given) const {
    Table table{.name = given.table.name};
    std::vector<const DeclaredType*> types;
    for (const std::string& name : given.columns) {
      table.columns.push_back(*find_column(given.table, name));
      types.push_back(&model_.find_column(*model_.table_named(table.name), name)->declared);
    }
    return {table, types, JoinKey(given.table, places_of(given.table, given.columns))};
  }

  void add_keys(std::size_t side, RowReader& reader) {
    std::string packed;
    for_each_row(reader, sides_[side].types.size(), [&](std::span<const Value> values) {
      if (std::ranges::any_of(values, is_null)) return;
      packed.assign(1, static_cast<char>(side));
      pack_row(packed, values);
      attempt([&] { keys_.add(rough_key(sides_[side], values), packed); });
    });
  }

  std::string rough_key(const Side& side, std::span<const Value> values) const {
    Session& session = model_.session;
    std::string key;
    for (std::size_t i = 0; i < values.size(); ++i) {
      Datum value = load(session, values[i], *side.types[i]);
      // Where a comparison converts one side, both must have the form of the result.
      const Side& other = sides_[&side == sides_.data() ? 1 : 0];
      const Datum other_type = null_of(*other.types[i]);
      if (value.kind == Kind::text && other_type.kind != Kind::text)
        value = as_key_of(session, value, other_type).value_or(value);
      if (value.kind == Kind::text) {
        append_text_key(key, value.text(), {Collation::Rule::unknown, true});
      } else {
        append_key(session, key, value);
      }
    }
    return key;
  }

  void remember(std::string_view packed) {
    Side& side = sides_[octet(packed.front())];
    unpack_row(&packed[1], values_, viewed_, PackedText::viewed);
    const auto [entry, is_new] = side.remembered.try_emplace(std::string(*side.exact.of_values(values_)));
    if (is_new) unpack_row(&packed[1], entry->second, kept_);
    viewed_.clear();
  }

  void compare_remembered(const KeyPairHandler& on_pair) {
    for (const auto& left : sides_[0].remembered) {
      for (const auto& right : sides_[1].remembered) {
        if (left.first == right.first) continue;
        attempt([&] {
          if (are_equal(left.second, right.second)) on_pair(left.second, right.second);
        });
      }
    }
    for (Side& side : sides_) side.remembered.clear();
    kept_.clear();
  }

  bool are_equal(std::span<const Value> left, std::span<const Value> right) const {
    Session& session = model_.session;
    for (std::size_t i = 0; i < left.size(); ++i) {
      if (!is_equal(session, load(session, left[i], *sides_[0].types[i]),
                    load(session, right[i], *sides_[1].types[i])))
        return false;
    }
    return true;
  }

  template <class Action>
  void attempt(const Action& action) {
    try {
      action();
    } catch (const Unreadable& unsure) {
      if (std::exchange(has_warned_, true)) return;
      warn(model_.session.options().on_warning, {unsure.diagnostic.message + ", so such keys do not join",
                                                 std::string(sqlstate::warning),
                                                 {.table = sides_[1].table.name.local}});
    }
  }

  Model& model_;
  std::array<Side, 2> sides_;
  SortedRecords keys_;  ///< By the rough key. The data is the side and the packed values.
  std::vector<Value> values_;
  RowBatch viewed_{0};
  RowBatch kept_{0};
  bool has_warned_ = false;
};

}  // namespace

void compare_stored_keys(Model& model, const JoinSide& left, const JoinSide& right,
                         const KeyReaderMaker& open_reader, const KeyPairHandler& on_pair) {
  KeyComparison(model, left, right).run(open_reader, on_pair);
}

}  // namespace sqlxml::script
