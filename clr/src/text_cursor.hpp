#pragma once

#include <string>
#include <string_view>

#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {

/// The column, counted in characters, at which `rest` starts. `rest` must be a view into `text`.
Position position_in(std::string_view text, std::string_view rest);

/// Throws "expected WANTED, not ..." at the start of `rest`, which is the unread end of `text`.
[[noreturn]] void fail_expecting(std::string_view wanted, std::string_view text, std::string_view rest);

/// A tokenizer for WKT and for the text of UDTs. It reads words and the punctuation marks `(`, `)`, `,` and
/// `=`, and skips white space. The text must outlive it.
class TextCursor {
 public:
  explicit TextCursor(std::string_view text);

  /// The next word, which is empty at a mark or at the end.
  std::string_view word() const { return word_; }
  std::string_view take_word();
  /// Takes the next word if it is `keyword`, in any case.
  bool take_keyword(std::string_view keyword);

  bool is_at(char mark) const { return rest_.starts_with(mark); }
  bool take(char mark);
  void expect(char mark);
  void expect_end() const;

  /// The position of the next token.
  Position position() const { return position_in(text_, rest_); }
  /// The position of the token that was consumed last.
  Position last_position() const { return position_in(text_, last_); }
  [[noreturn]] void fail_expecting(std::string_view wanted) const;

 private:
  void advance(std::size_t size);

  std::string_view text_;
  std::string_view last_;
  std::string_view rest_;
  std::string_view word_;
};

}  // namespace sqlxml::clr
