#include "schema/src/validation/automaton.hpp"

#include <algorithm>
#include <optional>

#include "sqlxml/base/error.hpp"

namespace sqlxml::validation {
namespace {

using Reading = Automaton::Reading;

constexpr std::size_t max_readings = 4096;

Occurrence after_one_round(Occurrence left) {
  if (left.least > 0) --left.least;
  if (left.most != Occurrence::unbounded) --left.most;
  return left;
}

std::uint64_t as_number(const Occurrence& left) { return std::uint64_t{left.least} << 32U | left.most; }

bool needs_no_round(const Occurrence& left) { return left.least == 0; }

bool includes(const Occurrence& wide, const Occurrence& narrow) {
  return wide.least <= narrow.least && wide.most >= narrow.most;
}

/// Widens `kept` so that it also stands for `other`, if one reading can stand for exactly the two. That is so
/// if one includes the other, or if they differ in one counter whose ranges touch.
bool merge(Reading& kept, const Reading& other) {
  if (kept.place != other.place) return false;
  if (std::ranges::equal(kept.counters, other.counters, includes)) return true;
  if (std::ranges::equal(other.counters, kept.counters, includes)) {
    kept.counters = other.counters;
    return true;
  }
  const auto [mine, theirs] = std::ranges::mismatch(kept.counters, other.counters);
  const bool touch =
      std::max(mine->least, theirs->least) <= std::uint64_t{std::min(mine->most, theirs->most)} + 1;
  if (!touch || !std::equal(mine + 1, kept.counters.end(), theirs + 1)) return false;
  *mine = {std::min(mine->least, theirs->least), std::max(mine->most, theirs->most)};
  return true;
}

bool comes_before(const Reading& a, const Reading& b) {
  if (a.place != b.place) return a.place < b.place;
  return std::ranges::lexicographical_compare(a.counters, b.counters, {}, as_number, as_number);
}

}  // namespace

Automaton::Automaton(const Particle& expression) {
  nodes_.push_back({Particle::Kind::sequence, {}, 0, none, start});
  nodes_.push_back({Particle::Kind::term, {}, 0, none});
  const Place root = add(expression, none);
  nodes_[start].next_sibling = root;
  derive_from_parents();
}

Automaton::Place Automaton::add(const Particle& particle, Place parent) {
  const auto place = static_cast<Place>(nodes_.size());
  if (particle.occurs.most == 0) {
    nodes_.push_back({Particle::Kind::sequence, {0, 1}, 0, parent});
    return place;
  }
  nodes_.push_back({particle.kind, particle.occurs, particle.term, parent});
  std::size_t optional_children = 0;
  Place previous = none;
  for (const Particle& child : particle.children) {
    const Place added = add(child, place);
    (previous == none ? nodes_[place].first_child : nodes_[previous].next_sibling) = added;
    previous = added;
    if (nodes_[added].occurs.least == 0) ++optional_children;
  }
  Node& node = nodes_[place];
  const bool has_empty_round = node.kind == Particle::Kind::sequence
                                   ? optional_children == particle.children.size()
                                   : optional_children > 0;
  if (has_empty_round) node.occurs.least = 0;
  node.is_counted =
      node.occurs.least > 1 || (node.occurs.most > 1 && node.occurs.most != Occurrence::unbounded);
  has_counters_ = has_counters_ || node.is_counted;
  return place;
}

void Automaton::derive_from_parents() {
  for (const Node& parent : nodes_) {
    Place last_required = none;
    for (Place child = parent.first_child; child != none; child = nodes_[child].next_sibling) {
      if (parent.kind == Particle::Kind::sequence && nodes_[child].occurs.least > 0) last_required = child;
    }
    for (Place child = parent.first_child; child != none; child = nodes_[child].next_sibling) {
      Node& node = nodes_[child];
      node.can_be_last = parent.can_be_last && child >= last_required;
      node.first_counters = parent.first_counters;
      if (node.is_counted) node.first_counters.push_back(after_one_round(node.occurs));
    }
  }
}

std::vector<Automaton::Move> Automaton::moves_from(Place from) const {
  const auto counter_count = [](const Node& node) {
    return static_cast<std::uint32_t>(node.first_counters.size());
  };
  std::vector<Move> moves;
  for (Place place = from; place != none; place = nodes_[place].parent) {
    const Node& node = nodes_[place];
    if (node.occurs.most > 1) {
      const bool is_exact = node.occurs.least == node.occurs.most;
      add_moves_into(place, {none, counter_count(node), node.is_counted, is_exact}, moves);
    }
    const Node& parent = nodes_[node.parent];
    if (parent.kind != Particle::Kind::sequence) continue;
    for (Place next = node.next_sibling; next != none; next = nodes_[next].next_sibling) {
      add_moves_into(next, {none, counter_count(parent), false, false}, moves);
      if (nodes_[next].occurs.least > 0) return moves;
    }
  }
  return moves;
}

/// Adds a copy of `move` for each term that can come first in `node`.
void Automaton::add_moves_into(Place node, const Move& move, std::vector<Move>& moves) const {
  if (nodes_[node].kind == Particle::Kind::term) moves.emplace_back(move).to = node;
  for (Place child = nodes_[node].first_child; child != none; child = nodes_[child].next_sibling) {
    add_moves_into(child, move, moves);
    if (nodes_[node].kind == Particle::Kind::sequence && nodes_[child].occurs.least > 0) return;
  }
}

bool Automaton::allows(const Reading& reading, const Move& move) {
  return (!move.counts || reading.counters[move.kept_counters - 1].most > 0) &&
         std::ranges::all_of(std::span(reading.counters).subspan(move.kept_counters), needs_no_round);
}

void Automaton::apply(Reading& reading, const Move& move) const {
  reading.place = move.to;
  reading.counters.resize(move.kept_counters);
  if (move.counts) reading.counters.back() = after_one_round(reading.counters.back());
  const std::vector<Occurrence>& first = nodes_[move.to].first_counters;
  reading.counters.insert(reading.counters.end(), first.begin() + move.kept_counters, first.end());
}

void Automaton::follow(const Reading& reading, std::span<const Move> moves,
                       std::vector<Reading>& next) const {
  for (const Move& move : moves) {
    if (!allows(reading, move)) continue;
    apply(next.emplace_back(reading), move);
  }
}

void Automaton::simplify(std::vector<Reading>& readings) {
  // Sorting brings together most of those that can merge, so each is compared only with a few before it.
  constexpr std::size_t compared = 16;
  std::ranges::sort(readings, comes_before);
  std::vector<Reading> kept;
  for (Reading& reading : readings) {
    const std::size_t first = kept.size() - std::min(kept.size(), compared);
    for (std::size_t i = kept.size(); i > first; --i) {
      if (merge(reading, kept[i - 1])) kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(i - 1));
    }
    kept.push_back(std::move(reading));
  }
  if (kept.size() > max_readings)
    throw Error("the XSD's counted repetitions can match this in too many ways to check");
  readings = std::move(kept);
}

bool Automaton::can_end(std::span<const Reading> readings) const {
  return std::ranges::any_of(readings, [&](const Reading& reading) {
    return can_end(reading.place) && std::ranges::all_of(reading.counters, needs_no_round);
  });
}

}  // namespace sqlxml::validation
