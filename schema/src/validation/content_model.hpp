#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "schema/src/validation/automaton.hpp"
#include "schema/src/validation/components.hpp"

namespace sqlxml::validation {

/// Which children a complex type allows, and in what order. It checks each child as it comes, so its memory
/// does not grow with their number.
class ContentModel {
 public:
  /// An element's declaration, or else a wildcard.
  struct Term {
    const Element* element = nullptr;
    Wildcard wildcard{};
  };

  /// What governs a child. `element` is null if the child has no declaration.
  struct Match {
    const Element* element = nullptr;
    Processing processing = Processing::strict;
  };

  /// How far one element's children have come. It may be reused for another element.
  struct Cursor {
    Automaton::Place place = Automaton::start;
    std::vector<Automaton::Reading> readings{};  ///< Only if the model has counters.
    std::vector<bool> has_seen{};                ///< By term, only for an `all` group.
  };

  enum class Order { given, any };

  /// The terms of `particle` are numbered by their place in `terms`. With Order::any, it is an `all` group.
  /// The elements must already have their substitutes.
  ContentModel(const Particle& particle, std::vector<Term> terms, Order order);

  /// Unique Particle Attribution, 3.8.6. Describes two terms that could match the same child, if there are
  /// any.
  std::optional<std::string> find_ambiguity() const;

  const Particle& particle() const { return particle_; }
  const std::vector<Term>& terms() const { return terms_; }

  void begin(Cursor& cursor) const;

  /// Returns null if the child is not allowed here, and leaves the cursor as it was. The result is valid
  /// until the next call.
  const Match* advance(Cursor& cursor, const Symbol& child) const {
    const Shortcut& latest = shortcuts_[cursor.place];
    if (latest.child != &child) return advance_by_search(cursor, child);
    cursor.place = latest.to;
    return &latest.match;
  }

  bool can_end(const Cursor& cursor) const;

  /// Lists what may come next, for a message.
  std::string describe_expected(const Cursor& cursor) const;

  /// What governs a child wherever it stands. This lets the check go on once one child is out of place.
  Match match_anywhere(const Symbol& child) const;

 private:
  /// The latest move from a place. Rows repeat, so it is usually also the next.
  struct Shortcut {
    const Symbol* child = nullptr;
    Automaton::Place to = 0;
    Match match{};
  };

  const Match* advance_by_search(Cursor& cursor, const Symbol& child) const;
  bool advance_readings(Cursor& cursor, const Symbol& child) const;
  const std::vector<Automaton::Move>& moves_for(Automaton::Place from, const Symbol& child) const;
  std::vector<std::size_t> expected_terms(const Cursor& cursor) const;

  Particle particle_;
  std::vector<Term> terms_;
  Order order_;
  Automaton automaton_;
  std::unordered_map<const Symbol*, std::size_t> term_of_name_;  ///< The first that matches the name.
  std::vector<bool> is_contested_;           ///< By term: whether another could match the same name.
  std::vector<std::size_t> required_terms_;  ///< Of an `all` group.

  mutable std::vector<Shortcut> shortcuts_;  ///< By place. Unused if a place is not the whole state.
  mutable std::map<std::pair<Automaton::Place, const Symbol*>, std::vector<Automaton::Move>> known_moves_;
  mutable Match found_;
};

}  // namespace sqlxml::validation
