#include "schema/src/validation/pattern.hpp"

#include <algorithm>

#include <xercesc/util/regx/ParserForXMLSchema.hpp>
#include <xercesc/util/regx/RegularExpression.hpp>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {
namespace {

using xercesc::Token;

/// Every state but one has a reading, so this also keeps their number within a StateId.
constexpr std::size_t max_kept_readings = 32'768;
constexpr std::size_t max_other_moves = 65'536;

const Token& parse_pattern(const std::string& source, xercesc::TokenFactory& tokens) {
  xercesc::ParserForXMLSchema parser;
  parser.setTokenFactory(&tokens);
  return *parser.parse(to_utf16(source).c_str(),
                       static_cast<int>(xercesc::RegularExpression::XMLSCHEMA_MODE));
}

/// Xerces writes x+ as x x*, with one token for both.
bool is_repeat_of(const Token& closure, const Token& token) {
  return closure.getTokenType() == Token::T_CLOSURE && closure.getChild(0) == &token && closure.getMin() < 0;
}

}  // namespace

Pattern::Pattern(std::string source)
    : source_(std::move(source)),
      tokens_(std::make_unique<xercesc::TokenFactory>()),
      automaton_(particle_of(parse_pattern(source_, *tokens_))) {
  forget_states();
}

Particle Pattern::particle_of(const Token& token) {
  Particle particle;
  switch (token.getTokenType()) {
    case Token::T_CHAR: return add_term({static_cast<char32_t>(token.getChar())});
    case Token::T_DOT: return add_term({});
    case Token::T_RANGE:
    case Token::T_NRANGE:
      // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): `match` is not const, though the token is not.
      return add_term({{}, &dynamic_cast<xercesc::RangeToken&>(const_cast<Token&>(token))});
    case Token::T_STRING: {
      const std::string text = to_utf8(token.getString());
      for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(decode_utf8(rest).size))
        particle.children.push_back(add_term({decode_utf8(rest).code_point}));
      return particle;
    }
    case Token::T_CLOSURE:
      particle.occurs = {
          static_cast<std::uint32_t>(std::max(0, token.getMin())),
          token.getMax() < 0 ? Occurrence::unbounded : static_cast<std::uint32_t>(token.getMax())};
      break;
    case Token::T_UNION: particle.kind = Particle::Kind::choice; break;
    case Token::T_CONCAT:
    case Token::T_PAREN:
    case Token::T_EMPTY: break;
    default: throw Error("the pattern " + quote_value(source_) + " is not one of XML Schema");
  }
  for (XMLSize_t i = 0; i < token.size(); ++i) {
    const Token& child = *token.getChild(i);
    if (token.getTokenType() == Token::T_CONCAT && i + 1 < token.size() &&
        is_repeat_of(*token.getChild(i + 1), child)) {
      particle.children.push_back(particle_of(*token.getChild(++i)));
      particle.children.back().occurs.least = 1;
    } else {
      particle.children.push_back(particle_of(child));
    }
  }
  return particle;
}

Particle Pattern::add_term(const Term& term) {
  terms_.push_back(term);
  return {.kind = Particle::Kind::term, .term = terms_.size() - 1};
}

bool Pattern::Term::matches(char32_t c) const {
  if (character) return c == *character;
  return range != nullptr ? range->match(static_cast<XMLInt32>(c)) : c != '\n' && c != '\r';
}

bool Pattern::matches(std::string_view text) const {
  StateId state = first;
  while (!text.empty() && state != dead) {
    const std::uint8_t lead = octet(text.front());
    const StateId known = lead < 0x80 ? states_.after_ascii[state][lead] : unknown;
    if (known != unknown) {
      state = known;
      text.remove_prefix(1);
    } else {
      const Utf8Character character = decode_utf8(text);
      state = next_state(state, character.code_point);
      text.remove_prefix(character.size);
    }
  }
  return states_.is_final[state];
}

bool Pattern::treats_digits_alike() const {
  return std::ranges::all_of(terms_, [](const Term& term) {
    return std::ranges::all_of(std::u32string_view(U"123456789"),
                               [&](char32_t digit) { return term.matches(digit) == term.matches('0'); });
  });
}

Pattern::StateId Pattern::next_state(StateId state, char32_t c) const {
  const std::uint64_t key = std::uint64_t{state} << 32U | c;
  if (const auto known = states_.after_other.find(key); known != states_.after_other.end())
    return known->second;

  std::vector<Automaton::Reading> next;
  for (const Automaton::Reading& reading : states_.readings[state]) {
    std::vector<Automaton::Move> moves = automaton_.moves_from(reading.place);
    std::erase_if(
        moves, [&](const Automaton::Move& move) { return !terms_[automaton_.term_at(move.to)].matches(c); });
    automaton_.follow(reading, moves, next);
  }
  Automaton::simplify(next);
  if (states_.reading_count >= max_kept_readings || states_.after_other.size() == max_other_moves) {
    forget_states();
    return state_of(std::move(next));
  }
  const StateId reached = state_of(std::move(next));
  (c < 0x80 ? states_.after_ascii[state][c] : states_.after_other[key]) = reached;
  return reached;
}

Pattern::StateId Pattern::state_of(std::vector<Automaton::Reading> readings) const {
  std::set<std::vector<std::uint32_t>> key;
  for (const Automaton::Reading& reading : readings) {
    std::vector<std::uint32_t> numbers{reading.place};
    for (const Occurrence& counter : reading.counters)
      numbers.insert(numbers.end(), {counter.least, counter.most});
    key.insert(std::move(numbers));
  }
  const auto [entry, is_new] = states_.ids.try_emplace(std::move(key), states_.readings.size());
  if (is_new) {
    states_.reading_count += readings.size();
    states_.after_ascii.emplace_back();
    states_.is_final.push_back(automaton_.can_end(readings));
    states_.readings.push_back(std::move(readings));
  }
  return entry->second;
}

/// Leaves only `unknown`, which is no state, `dead` and `first`.
void Pattern::forget_states() const {
  states_ = {};
  states_.after_ascii.resize(1);
  states_.readings.resize(1);
  states_.is_final.resize(1);
  state_of({});
  state_of({Automaton::Reading{}});
}

}  // namespace sqlxml::validation
