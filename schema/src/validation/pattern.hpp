#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <xercesc/util/regx/RangeToken.hpp>
#include <xercesc/util/regx/TokenFactory.hpp>

#include "schema/src/validation/automaton.hpp"

namespace sqlxml::validation {

/// A pattern facet. Xerces parses it, and defines its classes of characters. Xerces's own matcher backtracks,
/// which can take exponential time, and overflows the stack on a long value. This one is a
/// deterministic automaton, whose states are built when a text first reaches them.
class Pattern {
 public:
  explicit Pattern(std::string source);

  const std::string& source() const { return source_; }

  /// `text` must be valid UTF-8.
  bool matches(std::string_view text) const;

  /// Whether replacing one ASCII digit of a text by another never changes the verdict.
  bool treats_digits_alike() const;

 private:
  /// One character, a class of them, or with neither, the wildcard `.`.
  struct Term {
    std::optional<char32_t> character;
    xercesc::RangeToken* range = nullptr;

    bool matches(char32_t c) const;
  };

  using StateId = std::uint16_t;
  static constexpr StateId unknown = 0;
  static constexpr StateId dead = 1;
  static constexpr StateId first = 2;

  /// The states so far. They are all dropped if they get too many.
  struct States {
    std::vector<std::array<StateId, 128>> after_ascii;
    std::unordered_map<std::uint64_t, StateId> after_other;  ///< By state and character.
    std::vector<std::vector<Automaton::Reading>> readings;
    std::size_t reading_count = 0;
    std::vector<bool> is_final;
    std::map<std::set<std::vector<std::uint32_t>>, StateId> ids;  ///< By the numbers of their readings.
  };

  Particle particle_of(const xercesc::Token& token);
  Particle add_term(const Term& term);
  StateId next_state(StateId state, char32_t c) const;
  StateId state_of(std::vector<Automaton::Reading> readings) const;
  void forget_states() const;

  std::string source_;
  std::unique_ptr<xercesc::TokenFactory> tokens_;  ///< Owns the ranges of `terms_`.
  std::vector<Term> terms_;
  Automaton automaton_;
  mutable States states_;
};

}  // namespace sqlxml::validation
