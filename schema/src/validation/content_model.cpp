#include "schema/src/validation/content_model.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "schema/src/validation/symbols.hpp"

namespace sqlxml::validation {
namespace {

using Move = Automaton::Move;
using Term = ContentModel::Term;

bool term_matches(const Term& term, const Symbol& child) {
  if (term.element == nullptr) return term.wildcard.admits(child.uri);
  return term.element->name == &child || term.element->substitutes.contains(&child);
}

ContentModel::Match match_of(const Term& term, const Symbol& child) {
  if (term.element == nullptr) return {child.element, term.wildcard.processing};
  return {term.element->name == &child ? term.element : child.element};
}

bool terms_overlap(const Term& a, const Term& b) {
  if (a.element != nullptr) {
    const auto matches_b = [&](const Symbol* name) { return term_matches(b, *name); };
    return matches_b(a.element->name) || std::ranges::any_of(a.element->substitutes, matches_b);
  }
  if (b.element != nullptr) return terms_overlap(b, a);
  if (a.wildcard.kind == Wildcard::Kind::listed)
    return std::ranges::any_of(a.wildcard.uris, [&](std::string_view uri) { return b.wildcard.admits(uri); });
  return b.wildcard.kind != Wildcard::Kind::listed || terms_overlap(b, a);
}

/// Whether `a` is a round that an exact count requires, and `b` ends that repetition.
bool excludes(const Move& a, const Move& b) { return a.is_forced && b.kept_counters < a.kept_counters; }

std::string describe_term(const Term& term) {
  if (term.element != nullptr) return describe(*term.element->name);
  if (term.wildcard.kind == Wildcard::Kind::any) return "any element";
  if (term.wildcard.kind == Wildcard::Kind::other) return "an element of another namespace";
  // Xerces makes a term of each namespace in a list.
  const std::string_view uri = term.wildcard.uris.front();
  return uri.empty() ? "an element of no namespace" : fmt::format("an element of the namespace '{}'", uri);
}

}  // namespace

ContentModel::ContentModel(const Particle& particle, std::vector<Term> terms, Order order)
    : particle_(particle),
      terms_(std::move(terms)),
      order_(order),
      automaton_(particle),
      is_contested_(terms_.size()),
      shortcuts_(automaton_.place_count()) {
  for (std::size_t term = 0; term < terms_.size(); ++term) {
    const auto claim = [&](const Symbol* name) {
      const auto [first, is_new] = term_of_name_.emplace(name, term);
      if (!is_new) is_contested_[first->second] = is_contested_[term] = true;
    };
    if (const Element* element = terms_[term].element) {
      claim(element->name);
      std::ranges::for_each(element->substitutes, claim);
      continue;
    }
    for (std::size_t other = 0; other < terms_.size(); ++other) {
      if (other != term && terms_overlap(terms_[term], terms_[other]))
        is_contested_[term] = is_contested_[other] = true;
    }
  }
  if (order == Order::given) return;
  for (const Particle& member : particle.children) {
    if (member.occurs.least > 0) required_terms_.push_back(member.term);
  }
}

std::optional<std::string> ContentModel::find_ambiguity() const {
  const auto contested = std::ranges::find(is_contested_, true);
  if (contested == is_contested_.end()) return std::nullopt;
  if (order_ == Order::any)
    return describe_term(terms_[static_cast<std::size_t>(contested - is_contested_.begin())]) + " twice";
  const auto term_of = [&](const Move& move) -> const Term& { return terms_[automaton_.term_at(move.to)]; };
  for (Automaton::Place place = Automaton::start; place < automaton_.place_count(); ++place) {
    if (place != Automaton::start && !automaton_.is_term(place)) continue;
    std::vector<Move> moves = automaton_.moves_from(place);
    std::erase_if(moves, [&](const Move& move) { return !is_contested_[automaton_.term_at(move.to)]; });
    for (auto a = moves.begin(); a != moves.end(); ++a) {
      const auto b = std::find_if(a + 1, moves.end(), [&](const Move& other) {
        return a->to != other.to && !excludes(*a, other) && !excludes(other, *a) &&
               terms_overlap(term_of(*a), term_of(other));
      });
      if (b != moves.end()) return describe_term(term_of(*a)) + " and " + describe_term(term_of(*b));
    }
  }
  return std::nullopt;
}

void ContentModel::begin(Cursor& cursor) const {
  cursor.place = Automaton::start;
  if (order_ == Order::any) {
    cursor.has_seen.assign(terms_.size(), false);
  } else if (automaton_.has_counters()) {
    cursor.readings.resize(1);
    cursor.readings.front().place = Automaton::start;
    cursor.readings.front().counters.clear();
  }
}

const ContentModel::Match* ContentModel::advance_by_search(Cursor& cursor, const Symbol& child) const {
  if (order_ == Order::any) {
    const auto term = term_of_name_.find(&child);
    if (term == term_of_name_.end() || cursor.has_seen[term->second]) return nullptr;
    cursor.has_seen[term->second] = true;
    found_ = match_of(terms_[term->second], child);
  } else if (automaton_.has_counters()) {
    if (!advance_readings(cursor, child)) return nullptr;
    found_ = match_of(terms_[automaton_.term_at(cursor.readings.front().place)], child);
  } else {
    // The model is not ambiguous, so all of these lead to one place.
    const std::vector<Move>& moves = moves_for(cursor.place, child);
    if (moves.empty()) return nullptr;
    const Automaton::Place to = moves.front().to;
    found_ = match_of(terms_[automaton_.term_at(to)], child);
    shortcuts_[std::exchange(cursor.place, to)] = {&child, to, found_};
  }
  return &found_;
}

bool ContentModel::advance_readings(Cursor& cursor, const Symbol& child) const {
  Automaton::Reading& first = cursor.readings.front();
  if (const std::vector<Move>& moves = moves_for(first.place, child);
      cursor.readings.size() == 1 && moves.size() == 1) {
    if (!Automaton::allows(first, moves.front())) return false;
    automaton_.apply(first, moves.front());
    return true;
  }
  std::vector<Automaton::Reading> next;
  for (const Automaton::Reading& reading : cursor.readings)
    automaton_.follow(reading, moves_for(reading.place, child), next);
  if (next.empty()) return false;
  Automaton::simplify(next);
  cursor.readings = std::move(next);
  return true;
}

const std::vector<Move>& ContentModel::moves_for(Automaton::Place from, const Symbol& child) const {
  const auto [entry, is_new] = known_moves_.try_emplace({from, &child});
  if (is_new) {
    for (const Move& move : automaton_.moves_from(from)) {
      if (term_matches(terms_[automaton_.term_at(move.to)], child)) entry->second.push_back(move);
    }
  }
  return entry->second;
}

bool ContentModel::can_end(const Cursor& cursor) const {
  if (order_ == Order::given)
    return automaton_.has_counters() ? automaton_.can_end(cursor.readings) : automaton_.can_end(cursor.place);
  if (std::ranges::find(cursor.has_seen, true) == cursor.has_seen.end())
    return automaton_.can_end(Automaton::start);
  return std::ranges::all_of(required_terms_, [&](std::size_t term) { return cursor.has_seen[term]; });
}

std::vector<std::size_t> ContentModel::expected_terms(const Cursor& cursor) const {
  std::vector<std::size_t> terms;
  if (order_ == Order::any) {
    for (std::size_t term = 0; term < terms_.size(); ++term) {
      if (!cursor.has_seen[term]) terms.push_back(term);
    }
    return terms;
  }
  const std::vector<Automaton::Reading> only_place{{cursor.place}};
  for (const Automaton::Reading& reading : automaton_.has_counters() ? cursor.readings : only_place) {
    for (const Move& move : automaton_.moves_from(reading.place)) {
      if (Automaton::allows(reading, move)) terms.push_back(automaton_.term_at(move.to));
    }
  }
  std::ranges::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  return terms;
}

std::string ContentModel::describe_expected(const Cursor& cursor) const {
  constexpr std::size_t max_listed = 8;
  const std::vector<std::size_t> terms = expected_terms(cursor);
  std::vector<std::string> choices;
  for (const std::size_t term : std::span(terms).first(std::min(terms.size(), max_listed)))
    choices.push_back(describe_term(terms_[term]));
  if (terms.size() > max_listed) choices.push_back(fmt::format("{} more", terms.size() - max_listed));
  if (can_end(cursor)) choices.emplace_back("the end tag");
  if (choices.size() < 2) return choices.empty() ? "nothing that a document can have" : choices.front();
  return fmt::format("{} or {}", fmt::join(choices.begin(), choices.end() - 1, ", "), choices.back());
}

ContentModel::Match ContentModel::match_anywhere(const Symbol& child) const {
  if (const auto term = term_of_name_.find(&child); term != term_of_name_.end())
    return match_of(terms_[term->second], child);
  const auto wildcard =
      std::ranges::find_if(terms_, [&](const Term& term) { return term_matches(term, child); });
  return wildcard != terms_.end() ? match_of(*wildcard, child) : Match{child.element};
}

}  // namespace sqlxml::validation
