#include "base/internal/unicode_input.hpp"

#include <algorithm>
#include <array>

#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml {
namespace {

using namespace std::string_view_literals;

struct EncodingSignature {
  std::string_view start;  ///< '?' stands for any byte but zero.
  std::string_view encoding;
  bool is_mark;
};

constexpr auto encoding_signatures = std::to_array<EncodingSignature>({
    {utf8_byte_order_mark, "UTF-8", true},
    {"\xFF\xFE\0\0"sv, "UTF-32LE", true},
    {"\0\0\xFE\xFF"sv, "UTF-32BE", true},
    {"\xFF\xFE", "UTF-16LE", true},
    {"\xFE\xFF", "UTF-16BE", true},
    {"?\0\0\0"sv, "UTF-32LE", false},
    {"\0\0\0?"sv, "UTF-32BE", false},
    {"?\0?\0"sv, "UTF-16LE", false},
    {"\0?\0?"sv, "UTF-16BE", false},
    {"<\0"sv, "UTF-16LE", false},
    {"\0<"sv, "UTF-16BE", false},
});

/// Reads no more bytes than it must, since the input may be a terminal, where a read would block.
bool starts_like(InputBuffer& input, std::string_view pattern) {
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const std::string_view start = input.peek(i + 1);
    if (start.size() <= i || (pattern[i] == '?' ? start[i] == '\0' : start[i] != pattern[i])) return false;
  }
  return true;
}

}  // namespace

bool UnicodeInput::decode_marked() {
  const auto* found = std::ranges::find_if(
      encoding_signatures, [&](const EncodingSignature& s) { return starts_like(raw_, s.start); });
  if (found == encoding_signatures.end()) return false;
  if (found->is_mark) raw_.skip(found->start.size());
  if (found->encoding != "UTF-8") decode_from(found->encoding);
  return true;
}

void UnicodeInput::decode_from(std::string_view encoding) {
  if (decoded_) return;
  with_position({.file = name()}, [&] { decoded_.emplace(decoder_.emplace(raw_, encoding)); });
}

}  // namespace sqlxml
