#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace sqlxml::validation {

/// How often something occurs, or may still occur.
struct Occurrence {
  static constexpr std::uint32_t unbounded = std::numeric_limits<std::uint32_t>::max();

  std::uint32_t least = 1;
  std::uint32_t most = 1;

  bool operator==(const Occurrence&) const = default;
};

/// A regular expression with counted repetition. What a term matches is the caller's business: it is an
/// element in a content model, and a character in a pattern.
struct Particle {
  enum class Kind { term, sequence, choice };

  Kind kind = Kind::sequence;
  Occurrence occurs{};
  std::vector<Particle> children{};
  std::size_t term = 0;  ///< The caller's number for a term.
};

/// Matches a Particle one term at a time. It is a position automaton with counters.
///
/// A state is the place in the expression that matched last. A repetition such as {2,9999} is not unrolled,
/// so the automaton is as large as the expression. Instead, a `Reading` of the input so far has a counter for
/// each counted repetition round its place, which says how many more rounds are needed and allowed.
///
/// An input can have several readings, even where the schema is deterministic: after `aa`, (a{1,2}){2} may be
/// in its first round or its second. So a match keeps a set of them. `simplify` keeps that set small.
///
/// The moves are not stored, since n optional terms in a row have n²/2 of them. Callers cache those they use.
class Automaton {
 public:
  using Place = std::uint32_t;
  static constexpr Place start = 1;

  struct Move {
    Place to;
    std::uint32_t kept_counters;  ///< The move ends the repetitions of all counters after these.
    bool counts;                  ///< Whether it begins another round of the last counter that it keeps.
    bool is_forced;               ///< Whether that counter has one exact count, so a round is never optional.
  };

  struct Reading {
    Place place = start;
    std::vector<Occurrence> counters{};  ///< Outermost first.
  };

  explicit Automaton(const Particle& expression);

  std::size_t place_count() const { return nodes_.size(); }
  bool has_counters() const { return has_counters_; }
  bool is_term(Place place) const { return nodes_[place].kind == Particle::Kind::term && place != start; }
  std::size_t term_at(Place place) const { return nodes_[place].term; }

  /// The moves from a place, whatever the counters say.
  std::vector<Move> moves_from(Place from) const;

  static bool allows(const Reading& reading, const Move& move);
  /// `reading` must allow the move.
  void apply(Reading& reading, const Move& move) const;
  /// Adds to `next` where each of `moves` takes `reading`, if it allows that move.
  void follow(const Reading& reading, std::span<const Move> moves, std::vector<Reading>& next) const;
  /// Merges readings that one can stand for. Throws if thousands remain.
  static void simplify(std::vector<Reading>& readings);

  /// Whether the input may end at a place, if the counters allow it.
  bool can_end(Place place) const { return nodes_[place].can_be_last; }
  bool can_end(std::span<const Reading> readings) const;

 private:
  static constexpr Place none = 0;

  struct Node {
    Particle::Kind kind;
    Occurrence occurs;
    std::size_t term;
    Place parent;
    Place first_child = none;
    Place next_sibling = none;
    bool is_counted = false;
    bool can_be_last = true;
    std::vector<Occurrence>
        first_counters{};  ///< The counters of this node and those round it, in round one.
  };

  Place add(const Particle& particle, Place parent);
  void derive_from_parents();
  void add_moves_into(Place node, const Move& move, std::vector<Move>& moves) const;

  /// In document order. Node 0 is a sequence of `start` and the expression. A node that can match nothing has
  /// `occurs.least` 0.
  std::vector<Node> nodes_;
  bool has_counters_ = false;
};

}  // namespace sqlxml::validation
