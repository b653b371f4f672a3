#include "clr/src/text_cursor.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml::clr {

Position position_in(std::string_view text, std::string_view rest) {
  return {.column = count_characters({text.data(), rest.data()}) + 1};
}

void fail_expecting(std::string_view wanted, std::string_view text, std::string_view rest) {
  throw Error(fmt::format("expected {}, not {}", wanted, rest.empty() ? "the end" : quote_value(rest)),
              sqlstate::data_exception, position_in(text, rest));
}

TextCursor::TextCursor(std::string_view text) : text_(text), rest_(text) { advance(0); }

std::string_view TextCursor::take_word() {
  const std::string_view taken = word_;
  advance(taken.size());
  return taken;
}

bool TextCursor::take_keyword(std::string_view keyword) {
  const bool matches = equal_ignoring_case(word_, keyword);
  if (matches) take_word();
  return matches;
}

bool TextCursor::take(char mark) {
  const bool matches = is_at(mark);
  if (matches) advance(1);
  return matches;
}

void TextCursor::expect(char mark) {
  if (!take(mark)) fail_expecting(fmt::format("'{}'", mark));
}

void TextCursor::expect_end() const {
  if (!rest_.empty()) fail_expecting("the end");
}

void TextCursor::fail_expecting(std::string_view wanted) const { clr::fail_expecting(wanted, text_, rest_); }

void TextCursor::advance(std::size_t size) {
  last_ = rest_;
  rest_ = trim_left(rest_.substr(size));
  std::string_view ahead = rest_;
  word_ =
      take_while(ahead, [](char c) { return !is_space(c) && c != '(' && c != ')' && c != ',' && c != '='; });
}

}  // namespace sqlxml::clr
