#include "engine/src/captures/base64_source.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"

namespace sqlxml::captures {
namespace {

constexpr std::uint8_t not_base64 = 0xFF;

constexpr std::array<std::uint8_t, 256> base64_values = [] {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::uint8_t, 256> values{};
  values.fill(not_base64);
  for (std::size_t i = 0; i < alphabet.size(); ++i) values[octet(alphabet[i])] = static_cast<std::uint8_t>(i);
  values['-'] = values['+'];
  values['_'] = values['/'];
  return values;
}();

bool is_base64_character(char c) { return base64_values[octet(c)] != not_base64 || c == '='; }

}  // namespace

// Words and identifiers are made of the same characters. So the text must start with a run that is too long
// for a word, or else decode to a document.
bool Base64Source::matches(Sample text) {
  constexpr std::size_t long_alone = 20;
  constexpr std::size_t long_before_more = 48;
  std::string_view rest = trim(text.bytes);
  const std::string_view word = take_while(rest, is_base64_character);
  const bool has_both_cases = word != to_upper(word) && word != to_lower(word);
  if (has_both_cases && word.size() >= (rest.empty() ? long_alone : long_before_more)) return true;
  if (!std::ranges::all_of(rest, [](char c) { return is_base64_character(c) || is_space(c); })) return false;
  StringSource source(text.bytes);
  Base64Source decoder(source);
  return is_surely_document({read_sample(decoder), text.is_whole});
}

bool Base64Source::decode_some(std::string& out) {
  if (text().peek(1).empty()) {
    // An encoder fills its last character with zero bits.
    if (bit_count_ == 6 || bits_ != 0) fail("the base64 text ends in the middle of a byte");
    return false;
  }
  const std::string_view block = text().buffered();
  std::size_t size = 0;
  while (size < block.size() && accept(block[size], out)) ++size;
  // The bytes before a fault are delivered first, and the next call throws.
  if (size == 0) fail(quoted_character() + " cannot be here in base64");
  skip(size);
  return true;
}

bool Base64Source::accept(char c, std::string& out) {
  const std::uint8_t value = base64_values[octet(c)];
  if (value != not_base64 && !expects_padding_) {
    bits_ = (bits_ << 6U) | value;
    bit_count_ += 6;
    if (bit_count_ >= 8) {
      bit_count_ -= 8;
      out.push_back(static_cast<char>(bits_ >> bit_count_));
      bits_ &= (1U << bit_count_) - 1;
    }
    return true;
  }
  if (c != '=') return is_space(c);
  if (!expects_padding_ && bit_count_ != 2 && bit_count_ != 4) return false;
  expects_padding_ = bit_count_ == 4;
  bits_ = 0;
  bit_count_ = 0;
  return true;
}

}  // namespace sqlxml::captures
