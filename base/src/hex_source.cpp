#include "base/internal/hex_source.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml {
namespace {

bool has_hex_mark(std::string_view text) { return text.starts_with("0x") || text.starts_with("0X"); }

}  // namespace

bool HexSource::matches(std::string_view start) {
  std::string narrow(start);
  if (take(start, "\xFF\xFE") || take(start, "\xFE\xFF")) {
    narrow = start;
    std::erase(narrow, '\0');
  }
  std::string_view text = narrow;
  take(text, utf8_byte_order_mark);
  text = trim(text);
  if (has_hex_mark(text)) return text.size() == 2 || is_space(text[2]) || hex_value(text[2]) >= 0;
  constexpr std::size_t shortest_document = 6;
  return text.size() >= shortest_document &&
         std::ranges::all_of(text, [](char c) { return is_space(c) || hex_value(c) >= 0; });
}

// The bytes before a fault are delivered first, and the next call throws. A query window often cuts a long
// value short, and the part that is there is still worth reading.
std::size_t HexSource::read(std::span<char> buffer) {
  std::size_t size = 0;
  while (size < buffer.size() && !fault_) {
    const std::optional<int> high = next_digit();
    if (!high) break;
    if (const std::optional<int> low = next_digit()) {
      buffer[size++] = static_cast<char>(*high * 16 + *low);
    } else if (!fault_) {
      fault_ = "the hex text ends in the middle of a byte";
    }
  }
  if (size == 0 && fault_) throw Error(*fault_, {}, {.file = name(), .byte_offset = digit_count_ / 2});
  return size;
}

std::optional<int> HexSource::next_digit() {
  InputBuffer& in = text_.utf8();
  for (std::string_view next = in.peek(2); !next.empty(); next = in.peek(2)) {
    const bool is_mark = digit_count_ % 2 == 0 && has_hex_mark(next);
    in.skip(is_mark ? 2 : 1);
    if (is_mark || is_space(next.front())) continue;
    if (hex_value(next.front()) < 0) {
      fault_ = quote_value(next.substr(0, 1)) + " is not a hex digit";
      break;
    }
    ++digit_count_;
    return hex_value(next.front());
  }
  return std::nullopt;
}

}  // namespace sqlxml
